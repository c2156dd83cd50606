"""Signed 16-bit samples raised by 32768, so that no later stage need know of signs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.sources.strips import Strips
from dstr.kernels.signs import flip_signs

if TYPE_CHECKING:
    from dstr.core.frame import Frame


class Unsigned(Strips):
    def __init__(self, source: Frame) -> None:
        super().__init__(source.width, source.height, source.format)
        self.source = source
        source.reserve(1)

    def produce(self, at: int, y: int) -> None:
        source = self.source
        source.fetch(y, y + 1)
        flip_signs(self.pixels, at, source.pixels, (y - source.top) * source.stride, self.width)
