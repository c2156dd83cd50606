"""The JPEG kernel and its cells: where each block's samples go, and how far the scan has come."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.jpeg.state import (
    AC_TABLE,
    ADVANCE,
    AT,
    BIAS,
    BLOCK,
    CACHE_BITS,
    COMPONENT_CELLS,
    COMPONENTS,
    DAMAGED,
    DC_TABLE,
    END,
    INTERVAL,
    MEANS,
    PITCH,
    PROGRESS_CELLS,
    SIDE,
    SINCE_MARKER,
    SLOT_PLACES,
    SLOTS,
    STEP_BIAS,
    STEPS,
    TABLE_STARTS,
    TURNED,
    UNIT,
    UNITS,
)
from dstr.runtime import int32s, uint16s
from dstr.tables.jpeg import FOLD_CELLS, FOLD_GAINS, ZIGZAG

if TYPE_CHECKING:
    from dstr.core.sources.jpeg.segments import Segments
    from dstr.runtime import Bytes

_NEVER = 0x10000000  # more units than a JPEG can have


class Scan:
    """Start it, add each component in turn, and then rewind it before each pass."""

    def __init__(self, segments: Segments, largest_side: int) -> None:
        self.segments = segments
        if largest_side == 8:
            from dstr.kernels.jpeg.scan import read_jpeg_units

            self.kernel = read_jpeg_units
        else:
            from dstr.kernels.jpeg.scan import read_small_jpeg_units

            self.kernel = read_small_jpeg_units

    def start(self, units: int) -> None:
        """Take the buffers, for rows of so many units."""
        segments = self.segments
        self.work = work = int32s(COMPONENTS + len(segments.frame) // 3 * COMPONENT_CELLS)
        self.cache = uint16s(4 << CACHE_BITS)
        self.huffman = bytearray()
        self.components = 0
        work[UNITS] = units
        work[INTERVAL] = segments.interval or _NEVER
        for n in range(4):
            work[TABLE_STARTS + n] = len(self.huffman)
            self.huffman += segments.huffman.pop(0)

    def add_component(self, side: int, start: int, pitch: int) -> None:
        """The next one's blocks give `side` × `side` samples, or none, to a plane at `start`."""
        work, segments, component = self.work, self.segments, self.components
        self.components += 1
        sampling = (segments.layout >> (16 - 8 * component)) & 255
        across = sampling >> 4
        for n in range(across * (sampling & 15)):
            place = start + side * (n // across * pitch + n % across)
            work[SLOT_PLACES + work[SLOTS]] = place << 2 | component
            work[SLOTS] += 1
        at = COMPONENTS + component * COMPONENT_CELLS
        tables = segments.scan[2 * component + 1]
        work[at + DC_TABLE] = tables >> 4
        work[at + AC_TABLE] = 2 + (tables & 1)
        work[at + SIDE] = side
        work[at + ADVANCE] = side * across
        work[at + PITCH] = pitch
        steps = segments.steps[segments.frame[3 * component + 2] & 3]
        folds = min(side >> 1, 3) * 8  # the tables' row for this side
        for n in range(64):
            u, v = folds + (ZIGZAG[n] & 7), folds + (ZIGZAG[n] >> 3)
            step = FOLD_GAINS[u] * FOLD_GAINS[v] * 1024 // (255 * 255) * steps[n]
            u, v = FOLD_CELLS[u], FOLD_CELLS[v]
            step = -step if (u ^ v) & 8 else step
            work[at + STEPS + n] = (step + STEP_BIAS) << 6 | (u & 7) * 8 | v & 7

    def rewind(self) -> None:
        work, segments = self.work, self.segments
        for n in range(PROGRESS_CELLS):
            work[n] = 0
        for n in range(3):
            work[MEANS + n] = BIAS
        for n in range(BLOCK, TURNED):
            work[n] = BIAS
        segments.rewind()

    def read_row(self, planes: Bytes, percent: int, is_last: bool) -> None:
        """Decode a row of units. After the last, a marker must prove that the file is whole."""
        work = self.work
        work[UNIT] = 0
        self._run(planes, percent)
        if is_last:
            work[SINCE_MARKER] = work[INTERVAL]
            self._run(planes, percent)

    def _run(self, planes: Bytes, percent: int) -> None:
        work, reader = self.work, self.segments.reader
        while True:
            work[AT] = reader.at
            work[END] = reader.end
            status = self.kernel(work, 0, reader.chunk, self.huffman, self.cache, planes)
            reader.at = work[AT]
            if not status:
                return
            if status == DAMAGED:
                raise ValueError(f"the JPEG is cut short or damaged, {percent}% down its picture")
            if not reader.refill():
                raise ValueError("the JPEG is cut short: its data ends with no end marker")
