"""A part of a source: some of its pixels, or only their brightness."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.frame import Frame
from dstr.kernels.formats import GRAY, GRAY16, PIXEL_BYTES, RGB888, YUYV

if TYPE_CHECKING:
    from typing import Any


def part_of(source: Frame, crop: Any, grey: bool) -> Frame:
    """`crop` is (x, y, width, height), or None for all of it."""
    x, y, width, height = (
        (0, 0, source.width, source.height) if crop is None else _box(source, crop)
    )
    grey = grey and source.format > GRAY16
    if grey or (source.format >= YUYV and (x | width) & 1):  # YUYV holds pairs
        from dstr.core.sources.converted import Converted

        return Converted(source, x, y, width, height, GRAY if grey else RGB888)
    return Crop(source, x, y, width, height)


def _box(source: Frame, crop: Any) -> tuple[int, int, int, int]:
    if type(crop) not in (tuple, list) or [type(n) for n in crop] != [int] * 4:
        raise ValueError(f"crop={crop!r} is not four whole numbers: x, y, width and height")
    x, y, width, height = crop
    if not (0 <= x < x + width <= source.width and 0 <= y < y + height <= source.height):
        raise ValueError(
            f"crop={crop!r} is empty, or leaves the {source.width}x{source.height} picture"
        )
    return x, y, width, height


class Crop(Frame):
    """It looks into its source's buffer, and copies nothing."""

    def __init__(self, source: Frame, x: int, y: int, width: int, height: int) -> None:
        super().__init__(width, height, source.format, source.stride)
        self.source, self.x, self.y = source, x, y
        self.start = -1  # of `pixels` in the source's

    def reserve(self, rows: int, again: bool = False) -> None:
        self.pixels = bytearray()  # the source may want its memory back
        self.start = -1
        self.source.reserve(rows, again)

    def fetch(self, first: int, stop: int) -> int:
        source = self.source
        end = source.fetch(first + self.y, stop + self.y)
        self.top = max(source.top - self.y, 0)
        start = max(self.y - source.top, 0) * self.stride + self.x * PIXEL_BYTES[self.format]
        if start != self.start:
            self.start, self.pixels = start, memoryview(source.pixels)[start:]
        return min(end - self.y, self.height)
