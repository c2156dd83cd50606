"""A tile encoder whose bytes leave as they are ready, so that a short buffer does."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.encoder import TileEncoder
from dstr.kernels.checksum import CRC_BYTES, CRC_START, crc24
from dstr.kernels.compact.state import ROOM
from dstr.kernels.copying import copy_bytes
from dstr.kernels.range_coder import POSITION

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_BUFFER_BYTES = 768  # the longest tile takes 658
_WORTH_SENDING = 64


class DrainingEncoder(TileEncoder):
    def begin(self, send: Callable[[bytes], Any]) -> None:
        self.send = send
        self.crc = CRC_START
        self.out = memoryview(bytearray(_BUFFER_BYTES))
        self.header.settings = self.step
        self.header.pack_into(self.out)
        self.start(self.step)
        self.open(self.header.size(), _BUFFER_BYTES)

    def drain(self, stop: int) -> None:
        """Encode up to tile `stop`."""
        while self.run(stop):
            if not self._deliver(1):  # a run of 255s as long as that has a chance of 2**-800
                self.out = memoryview(bytearray(self.out) + bytes(_BUFFER_BYTES))
                self.work[ROOM] = len(self.out)
        self._deliver(_WORTH_SENDING)

    def finish(self) -> None:
        self._send(self.close())
        self.send(self.crc.to_bytes(CRC_BYTES, "big"))

    def _deliver(self, least: int) -> bool:
        work, out = self.work, self.out
        # A carry may yet change the last bytes: a run of 255s, and the byte before it.
        ready = work[POSITION] - 1
        while out[ready] == 255 and ready:
            ready -= 1
        if ready >= least:
            self._send(ready)
            work[POSITION] -= ready
            copy_bytes(out, 0, out, ready, work[POSITION])
        return ready >= least

    def _send(self, count: int) -> None:
        self.crc = crc24(self.crc, 0, self.out, count)
        self.send(bytes(self.out[:count]))
