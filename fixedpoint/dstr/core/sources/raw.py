"""The rows of a frame that lies in a file, or in a camera's own memory."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.sources.strips import Strips
from dstr.kernels.copying import copy_bytes

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.sources.reader import Reader


class RawRows(Strips):
    costly = False
    foreign = True

    def __init__(self, reader: Reader, shape: Frame) -> None:
        super().__init__(shape.width, shape.height, shape.format)
        self.reader = reader
        self.gap = shape.stride - shape.row_bytes

    def rewind(self) -> None:
        self.reader.rewind()

    def produce(self, at: int, y: int) -> None:
        reader = self.reader
        x = -self.gap if y else 0
        while x < self.stride:
            if reader.at == reader.end and not reader.refill():
                from dstr.core.refusals import wrong_length

                pitch = self.stride + self.gap
                needed = pitch * self.height - self.gap
                raise wrong_length(y * pitch + x, needed, self.width, self.height, self.format)
            count = min(reader.end - reader.at, -x if x < 0 else self.stride - x)
            if x >= 0:
                copy_bytes(self.pixels, at + x, reader.chunk, reader.at, count)
            reader.at += count
            x += count
