"""A tile encoder that ends its coder wherever a packet is full, and starts afresh."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.encoder import TileEncoder
from dstr.kernels.compact.state import BEFORE, FULL
from dstr.kernels.range_coder import FULL_RANGE, LIMIT, LOW, POSITION, RANGE

if TYPE_CHECKING:
    from typing import Any

_HINT_BYTES = 47  # hints stop near this, whatever the room


class RunEncoder(TileEncoder):
    put_hints: Any = None

    def open_run(self, start: int, tiles_to_hint: int) -> None:
        self.open(start)
        if self.border:
            if not self.put_hints:
                from dstr.kernels.packets.hints import put_hints

                self.put_hints = put_hints
            self.work[LIMIT] = start + _HINT_BYTES
            columns = tiles_to_hint // self.slots * (self.side >> 3)
            self.put_hints(self.work, self.out, self.models, self.edges, columns)
        self.forget()
        self.taken_back = self.run(self.tile() + 1)  # one tile, whatever it takes

    def extend_run(self, stop: int, end: int) -> None:
        """Add the tiles up to `stop`, for as long as the run can close before byte `end`."""
        work = self.work
        work[FULL] = end - 1  # the coder may need one byte to end
        if not self.taken_back and work[POSITION] < end:
            self.taken_back = self.run(min(stop, self.total))

    def close_run(self) -> int:
        """Where its bytes end."""
        work = self.work
        if self.taken_back:
            work[LOW] = work[BEFORE]
            work[RANGE] = work[BEFORE + 1]
            work[POSITION] = work[BEFORE + 2]
            if self.out[work[POSITION] - 1] != work[BEFORE + 3]:
                # That tile carried into the bytes before it. The carry is in the interval: keep it.
                work[LOW] = max(work[LOW] - FULL_RANGE, 0)
        gap = -work[LOW] % FULL_RANGE
        if gap < work[RANGE]:  # zeros alone can end the run
            work[LOW] += gap
        return self.close()
