"""What a header's settings say, and where that puts the strips, planes and bands."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.formats import GRAY16, YUYV
from dstr.kernels.range_coder import CODER_CELLS, FULL_RANGE, RANGE
from dstr.kernels.subband.contexts import FIRST_SEED, SEED
from dstr.runtime import int32s, uint16s
from dstr.tables.subband import CHANCES

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.runtime import Int32s, Uint16s

    # Its kind, first cell, columns, cells from one to the next, rows, and cells likewise.
    Grid = tuple[int, int, int, int, int, int]
    # A band's step, a finer one, and how many of its first coefficients take the finer.
    Steps = tuple[int, int, int]

EXACT = 1, 1, 0

LOSSLESS = 0x8000
LEVELS_SHIFT = 13
PERCEPTUAL = STORED = 0x1000  # the first in a lossy file, the second in a lossless one
CODE = 0x0FFF  # a lossy file's step code, or the pixel format that a lossless one restores


class Layout:
    """A lossy picture is transformed whole. A lossless one goes in strips, to spare the heap."""

    def __init__(self, header: Header, frame: Frame) -> None:
        self.bank = header.transform
        self.lossless = bool(header.settings & LOSSLESS)
        self.levels = (header.settings >> LEVELS_SHIFT & 3) + 1
        self.halved = int(header.colour == "4:2:0")
        self.colour = header.colour[0] == "4"
        self.deep = header.colour == "grey16"
        # Samples lie between these. A lossy file of 16 bits narrows them to the picture's own.
        self.least, self.most = 0, 0xFFFF if self.deep else 0xFF
        self.format = header.settings & CODE if self.lossless else GRAY16 * self.deep
        self.width = frame.width
        self.height = self.strip = frame.height
        if self.lossless:
            self.strip = min(max(160 // frame.width, 1) * 16, frame.height)

    def strips(self) -> Iterator[tuple[int, int]]:
        """Each strip's first row, and its number of rows."""
        for top in range(0, self.height, self.strip):
            yield top, min(self.strip, self.height - top)

    def planes(self, rows: int) -> list[tuple[int, int, int]]:
        """Each plane's first cell, width and height, in a strip of `rows`."""
        luma = 0, self.width, rows
        if not self.colour:
            return [luma]
        area = self.width * rows
        width = (self.width + 1) >> 1 if self.halved or self.format == YUYV else self.width
        rows = (rows + self.halved) >> self.halved
        return [luma, (area, width, rows), (area + width * rows, width, rows)]

    def places(
        self, frame: Frame, top: int, rows: int
    ) -> Iterator[tuple[int, int, int, int, int, int, int]]:
        """For a grey or YUYV frame: each plane, its first byte, pitch and stride, and if deep."""
        deep, swap = int(self.deep), frame.format & 1
        samples = ((swap, 2), (1 - swap, 4), (3 - swap, 4)) if self.colour else ((0, 1 + deep),)
        for plane, (first, pitch) in zip(self.planes(rows), samples):
            yield plane + (top * frame.stride + first, pitch, frame.stride, deep)

    def cells(self) -> Int32s:
        start, width, height = self.planes(self.strip)[-1]
        return int32s(start + width * height)

    def bands(self, rows: int) -> Iterator[tuple[int, int, Grid]]:
        """Each band's level, plane and grid, in the stream's order. Some may be empty."""
        planes = self.planes(rows)
        for level in range(self.levels, 0, -1):
            pitch = 1 << level
            for kind in range(level < self.levels, 4):
                left = (kind & 1) << (level - 1)
                top = (kind >> 1) << (level - 1)
                for plane, (start, width, height) in enumerate(planes):
                    columns = (width - left + pitch - 1) >> level
                    lines = (height - top + pitch - 1) >> level if columns else 0
                    first = start + top * width + left
                    yield level, plane, (kind, first, columns, pitch, lines, pitch * width)

    def fresh_state(self) -> tuple[Int32s, Uint16s, list[Int32s]]:
        """The coder, the model and each band's history, as a stream starts."""
        coder = int32s(CODER_CELLS + 1)
        coder[RANGE] = FULL_RANGE
        coder[SEED] = FIRST_SEED
        model = uint16s(len(CHANCES) // 2)
        for n in range(len(model)):
            model[n] = CHANCES[2 * n] | CHANCES[2 * n + 1] << 8
        return coder, model, [int32s(2 * grid[2] + 2) for _, _, grid in self.bands(1)]
