"""A keyed picture as a source of rows: its decoded difference, plus its prediction."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.decoder import TileDecoder
from dstr.core.key.prediction import Flags
from dstr.core.sources.strips import Strips
from dstr.kernels.key.addition import add_row
from dstr.kernels.key.flags import get_flags

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.key.prediction import Prediction
    from dstr.core.options import Options
    from dstr.runtime import Bytes, Table


class FlaggedDecoder(TileDecoder):
    """Reads the flags between the tiles."""

    def __init__(self, data: Table, header: Header, frame: Frame, options: Options) -> None:
        super().__init__(data, header, frame, options)
        self.flags = Flags(self)

    def run(self, pixels: Bytes, top: int, stop: int) -> None:
        """`stop` is the end of a row of units."""
        flags = self.flags
        while self.tile() < stop:
            flags.select(self.tile())
            get_flags(self.work, self.data, flags.model, flags.alone, flags.first, flags.stop)
            super().run(pixels, top, flags.end)


class Sum(Strips):
    """In the shape of `frame`. The difference and the key are both GRAY, or both RGB888."""

    def __init__(
        self, frame: Frame, difference: Frame, prediction: Prediction, flags: Flags
    ) -> None:
        super().__init__(frame.width, frame.height, frame.format, 1 << flags.side_bits)
        self.stride = frame.stride
        self.difference, self.prediction, self.flags = difference, prediction, flags
        difference.reserve(1)

    def produce(self, at: int, y: int) -> None:
        difference, prediction = self.difference, self.prediction
        for row in range(y, min(y + self.batch, self.height)):
            difference.fetch(row, row + 1)
            add_row(
                self.pixels, at + (row - y) * self.stride, self.format,
                difference.pixels, (row - difference.top) * difference.stride,
                prediction.row(row, self.flags), self.width, prediction.depth,
                1 + prediction.match.wide,
            )  # fmt: skip

    def fill(self, frame: Frame) -> None:
        """All the rows, straight into a frame of this shape."""
        self.pixels = frame.pixels
        for y in range(0, self.height, self.batch):
            self.produce(y * self.stride, y)
