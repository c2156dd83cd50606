"""A part of a colour source in another format: GRAY or RGB888."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.sources.strips import Strips
from dstr.kernels.converting import convert_row

if TYPE_CHECKING:
    from dstr.core.frame import Frame


class Converted(Strips):
    def __init__(self, source: Frame, x: int, y: int, width: int, height: int, format: int) -> None:
        super().__init__(width, height, format)
        self.source, self.x, self.y = source, x, y
        source.reserve(1)

    def produce(self, at: int, y: int) -> None:
        source = self.source
        y += self.y
        source.fetch(y, y + 1)
        start = (y - source.top) * source.stride
        convert_row(
            self.pixels, at, self.format, source.pixels, start, source.format, self.x, self.width
        )
