"""One pass of the range coder over a picture's bands."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.subband.layout import EXACT
from dstr.kernels.range_coder import LIMIT, POSITION, finish_encoding
from dstr.kernels.subband.encoder import encode_band
from dstr.runtime import int32s
from dstr.tables.subband import CLASSES

if TYPE_CHECKING:
    from dstr.core.subband.layout import Layout, Steps
    from dstr.runtime import Bytes, Int32s


class Writer:
    """Writes `out` from byte `start`. What does not fit is counted all the same."""

    def __init__(self, layout: Layout, out: Bytes, start: int) -> None:
        self.layout = layout
        self.out = out
        self.coder, self.model, self.histories = layout.fresh_state()
        self.coder[POSITION] = start
        self.coder[LIMIT] = len(out)
        self.indices = int32s((layout.width + 1) >> 1)

    def write(self, cells: Int32s, top: int, steps: list[Steps] | None = None) -> None:
        """Code the layout's present strip; with no `steps`, exactly."""
        for n in range(len(self.histories)):
            _, _, kind, first, columns, across, rows, down = self.layout.bands[n]
            step, finer_step, finer = steps[n] if steps else EXACT
            encode_band(
                self.coder, self.out, self.model, CLASSES, cells, self.histories[n], int(not top),
                kind, first, columns, across, rows, down, step, finer_step, finer, self.indices,
            )  # fmt: skip

    def finish(self) -> int:
        """Where the stream ends."""
        return finish_encoding(self.coder, self.out)
