"""The decoder's view of a frame: runs of coefficients go in, and rows of pixels come out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.fixed.tiles import run_cells, top_row
from dstr.core.fixed.transforms import load_weights
from dstr.kernels.fixed.layout import (
    BLOCK,
    BORDERS,
    COLUMNS,
    COMPONENT,
    HALVED,
    OVERLAP,
    RING,
    RING_PITCH,
)
from dstr.kernels.fixed.tiles import store_ring_rows
from dstr.kernels.fixed.transforms import invert_run
from dstr.kernels.formats import GRAY16
from dstr.runtime import uint16s

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.runtime import Int32s, Uint16s


class Synthesis:
    """Each plane's decoded rows wait in a ring, a row of tiles high, until all have them."""

    def __init__(self, frame: Frame, planes: list[Int32s], transform: str) -> None:
        self.frame = frame
        self.planes = planes if len(planes) > 1 else planes * 3
        block, overlap = planes[0][BLOCK], planes[0][OVERLAP]
        self.more_tiles = planes[0][BORDERS] >> 1  # each way: a LOT's samples lag
        self.weights = load_weights(transform, block, True)
        self.work = run_cells(planes[0])
        self.kept = []
        size = spare = 2 * (frame.width + 1) if len(planes) > 1 or frame.format > GRAY16 else 0
        for plane in planes:
            width = (plane[COLUMNS] + self.more_tiles) * block
            self.kept.append(uint16s((plane[COLUMNS] + 2) * block * overlap))
            plane[RING] = size + plane[HALVED]
            plane[RING_PITCH] = width + plane[HALVED]
            size += plane[RING_PITCH] * (block << plane[HALVED])
        self.rings = bytearray(size)
        self.rings[:spare] = b"\x80" * spare
        self.stored = 0  # rows of the frame

    def add(self, cells: Uint16s, plane: Int32s) -> None:
        """Take the plane's current run. Runs come in the file's order."""
        self.store(top_row(plane))
        invert_run(cells, self.work, plane, self.weights, self.kept[plane[COMPONENT]], self.rings)

    def store(self, bottom: int) -> None:
        """Write the rows above `bottom` that are not yet in the frame."""
        bottom = min(bottom, self.frame.height)
        if bottom > self.stored:
            luma, blue, red = self.planes
            store_ring_rows(self.rings, self.frame.pixels, luma, blue, red, self.stored, bottom)
            self.stored = bottom
