"""What a header's settings say, and where that puts the strips, planes and bands."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.subband.model import fresh_model
from dstr.core.subband.settings import CODE, LEVELS_SHIFT, LOSSLESS
from dstr.kernels.formats import GRAY16, YUYV
from dstr.kernels.range_coder import CODER_CELLS, FULL_RANGE, RANGE
from dstr.kernels.subband.contexts import FIRST_SEED, SEED
from dstr.runtime import int32s

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.runtime import Int32s, Uint16s

    # Its level, plane and kind; its first cell; its columns and their pitch; its rows and theirs.
    Band = tuple[int, int, int, int, int, int, int, int]
    # A band's step, a finer one, and how many of its first coefficients take the finer.
    Steps = tuple[int, int, int]

EXACT = 1, 1, 0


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
        self.rows = 0
        self.enter(0)

    def enter(self, top: int) -> None:
        """Set `rows`, `planes` and `bands` for the strip at `top`. Only the last one differs."""
        rows = min(self.strip, self.height - top)
        if rows != self.rows:
            self.rows = rows
            self.planes = self._planes(rows)
            self.bands = list(self._bands())

    def places(self, format: int) -> tuple[tuple[int, int, int], ...]:
        """In a row of grey or YUYV: each plane's number, its first byte, and its pitch."""
        swap = format & 1
        if self.colour:
            return (0, swap, 2), (1, 1 - swap, 4), (2, 3 - swap, 4)
        return ((0, 0, 1 + self.deep),)

    def cells(self) -> Int32s:
        start, width, height = self._planes(self.strip)[-1]
        return int32s(start + width * height)

    def fresh_state(self) -> tuple[Int32s, Uint16s, list[Int32s]]:
        """The coder, the model and each band's history, as a stream starts."""
        coder = int32s(CODER_CELLS + 1)
        coder[RANGE] = FULL_RANGE
        coder[SEED] = FIRST_SEED
        return coder, fresh_model(), [int32s(2 * band[4] + 2) for band in self.bands]

    def _planes(self, rows: int) -> list[tuple[int, int, int]]:
        """Each plane's first cell, width and height, in a strip of `rows`."""
        luma = 0, self.width, rows
        if not self.colour:
            return [luma]
        area = self.width * rows
        width = (self.width + 1) >> 1 if self.halved or self.format == YUYV else self.width
        rows = (rows + self.halved) >> self.halved
        return [luma, (area, width, rows), (area + width * rows, width, rows)]

    def _bands(self) -> Iterator[Band]:
        """In the stream's order. Some may be empty."""
        for level in range(self.levels, 0, -1):
            pitch = 1 << level
            for kind in range(level < self.levels, 4):
                left = (kind & 1) << (level - 1)
                top = (kind >> 1) << (level - 1)
                for plane, (start, width, height) in enumerate(self.planes):
                    columns = (width - left + pitch - 1) >> level
                    lines = (height - top + pitch - 1) >> level if columns else 0
                    first = start + top * width + left
                    yield level, plane, kind, first, columns, pitch, lines, pitch * width
