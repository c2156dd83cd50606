"""Encode a picture that is never whole in memory: rows go in, and bytes come out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.encoder import TileEncoder
from dstr.core.encoding import begin
from dstr.core.options import Options
from dstr.kernels.checksum import CRC_BYTES, CRC_START, crc24
from dstr.kernels.compact.state import STOP, TILE, TOP
from dstr.kernels.range_coder import POSITION, finish_encoding
from dstr.runtime import as_bytes

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from dstr.core.frame import Frame
    from dstr.runtime import Table

_RUN = 14  # tiles from one delivery to the next, which keeps the byte buffer short


class RowEncoder:
    """It holds a strip: the 8 rows of a tile (16 for 4:2:0) and the first row of the next."""

    def __init__(self, frame: Frame, send: Callable[[bytes], Any], given: dict[str, Any]) -> None:
        options = Options(given)
        header = begin(frame, options)
        if header.mode != "compact" or header.sampling != "full":
            raise ValueError("streaming needs compact mode at full sampling; use encode() instead")
        self.stride = frame.stride  # the caller's; the strip has no padding
        frame.stride = frame.row_bytes
        self.tiles = tiles = TileEncoder(frame, header, options)
        if tiles.budget:
            raise ValueError("a byte budget takes several passes over a whole frame; give quality")
        header.settings = tiles.step
        self.height = frame.height
        self.row_bytes = frame.row_bytes
        self.send = send
        self.strip = memoryview(bytearray((tiles.side + 1) * frame.row_bytes))
        self.rows = 0  # taken so far
        self.out = header.pack()
        self.crc = CRC_START
        self.closed = False
        tiles.start(tiles.step)
        tiles.open(len(self.out))

    def write(self, rows: Table) -> None:
        work, size = self.tiles.work, self.row_bytes
        source = memoryview(as_bytes(rows))
        count, rest = divmod(len(source), self.stride)
        if 0 < rest < size:
            raise ValueError(f"{len(source)} bytes are no whole number of {self.stride}-byte rows")
        count += rest > 0  # the last row may lack its padding
        if self.rows + count > self.height:
            raise ValueError(f"{self.rows + count} rows are more than the {self.height} declared")
        start = 0
        while count:
            at = (self.rows - work[TOP]) * size
            # Rows with no padding go in together, since each slice leaves garbage.
            taken = min(count, (len(self.strip) - at) // size) if self.stride == size else 1
            self.strip[at : at + taken * size] = source[start : start + taken * size]
            start += taken * self.stride
            count -= taken
            self.rows += taken
            if at + taken * size == len(self.strip):
                self._encode_strip()
                self.strip[:size] = self.strip[-size:]
                work[TOP] = self.rows - 1
            if self.rows == self.height:
                self._encode_strip()

    def close(self) -> None:
        """Send the last bytes. Without them the stream is incomplete."""
        if self.rows < self.height:
            raise ValueError(f"only {self.rows} of the {self.height} rows were written")
        if not self.closed:
            self.closed = True
            self._send(finish_encoding(self.tiles.work, self.out))
            self.send(self.crc.to_bytes(CRC_BYTES, "big"))

    def _encode_strip(self) -> None:
        tiles, work = self.tiles, self.tiles.work
        end = (work[TOP] // tiles.side + 1 + tiles.border) * tiles.row_slots
        while work[TILE] < end:
            work[STOP] = min(work[TILE] + _RUN, end)
            tiles.run(self.strip, self.out)
            self._deliver()

    def _deliver(self) -> None:
        work, out = self.tiles.work, self.out
        # A carry may yet change the last bytes: a run of 255s, and the byte before it.
        ready = work[POSITION] - 1
        while out[ready] == 255 and ready:
            ready -= 1
        if ready:
            self._send(ready)
            work[POSITION] -= ready
            for n in range(work[POSITION]):
                out[n] = out[n + ready]

    def _send(self, count: int) -> None:
        self.crc = crc24(self.crc, 0, self.out, count)
        self.send(bytes(memoryview(self.out)[:count]))
