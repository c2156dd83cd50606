"""Cut a frame into planes, and the planes into runs of tiles, in the file's order."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.fixed.layout import (
    BLOCK,
    BORDERS,
    COLUMN,
    COLUMNS,
    COMPONENT,
    COUNT,
    FIRST_GROUP,
    FIRST_TILE,
    FORMAT,
    HALVED,
    HEIGHT,
    LAYOUT_CELLS,
    OVERLAP,
    PITCH,
    ROW,
    ROWS,
    STRIDE,
    WIDTH,
)
from dstr.runtime import ON_BOARD, int32s, uint16s
from dstr.tables.fixed_coding import ZIGZAG_8, ZIGZAG_16

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dstr.core.fixed.settings import Settings
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.runtime import Int32s, Uint16s

# The most pixels in a run: on a board, enough that the calls cost little and no more.
_RUN_PIXELS = 512 if ON_BOARD else 16384


def lay_out(frame: Frame, header: Header, settings: Settings) -> list[Int32s]:
    """A plane is known by its layout, the cells that dstr.kernels.fixed.layout names."""
    planes = []
    first_tile = 0
    block = settings.block
    run_width = min(_RUN_PIXELS // block, (frame.width + block - 1) & -block)
    lapped = header.transform == "lot"
    for component in range(1 if header.colour == "grey" else 3):
        halved = int(component > 0 and header.colour == "4:2:0")
        plane = int32s(LAYOUT_CELLS)
        plane[WIDTH] = frame.width
        plane[HEIGHT] = frame.height
        plane[FORMAT] = frame.format
        plane[STRIDE] = frame.stride
        plane[COMPONENT] = component
        plane[HALVED] = halved
        plane[COLUMNS] = (frame.width - 1) // (block << halved) + 1
        plane[ROWS] = (frame.height - 1) // (block << halved) + 1
        plane[FIRST_GROUP] = component * settings.classes
        plane[FIRST_TILE] = first_tile
        plane[BLOCK] = block
        plane[OVERLAP] = block if lapped else 1
        plane[BORDERS] = 3 if lapped else int(header.transform == "dstr")
        plane[PITCH] = run_width + plane[OVERLAP] + 1
        first_tile = end_tile(plane)
        planes.append(plane)
    return planes


def tile_count(plane: Int32s) -> int:
    return plane[ROWS] * plane[COLUMNS]


def end_tile(plane: Int32s) -> int:
    """Where the plane's part of the class map ends: on a whole byte."""
    return (plane[FIRST_TILE] + tile_count(plane) + 3) & ~3


def top_row(plane: Int32s) -> int:
    """The first row of pixels that the plane's current row of tiles decodes to."""
    return (plane[ROW] * plane[BLOCK] - (plane[OVERLAP] >> 1)) << plane[HALVED]


def run_cells(plane: Int32s, overlapping: bool = False) -> Uint16s:
    """Room for a run's coefficients, or for all the rows that a transform weighs."""
    return uint16s((plane[BLOCK] + (plane[OVERLAP] + 1 if overlapping else 0)) * plane[PITCH])


def zigzag_places(plane: Int32s, overlapping: bool = False) -> Uint16s:
    """Where each coefficient is among its tile's cells: from row 0, or from row OVERLAP."""
    block, pitch = plane[BLOCK], plane[PITCH]
    places = uint16s(block * block)
    scan = ZIGZAG_8 if block == 8 else ZIGZAG_16
    first_row = plane[OVERLAP] if overlapping else 0
    for k in range(len(scan)):
        places[k] = (scan[k] % block + first_row) * pitch + scan[k] // block
    return places


def run_key(plane: Int32s) -> int:
    """A number that only the plane's current run has."""
    return plane[FIRST_TILE] + plane[ROW] * plane[COLUMNS] + plane[COLUMN]


def runs(planes: list[Int32s], more_rows: int = 0) -> Iterator[Int32s]:
    """For each run, its plane, with ROW, COLUMN and COUNT set. It allocates nothing as it goes.

    The row of tiles with the highest top comes next, so a decoder holds about one of each plane.
    """
    length = (planes[0][PITCH] - planes[0][OVERLAP]) // planes[0][BLOCK]
    for plane in planes:
        plane[ROW] = 0
    while True:
        chosen = None
        for plane in planes:
            unfinished = plane[ROW] < plane[ROWS] + more_rows
            if unfinished and (chosen is None or top_row(plane) < top_row(chosen)):
                chosen = plane
        if chosen is None:
            return
        column = 0
        while column < chosen[COLUMNS]:
            chosen[COLUMN] = column
            chosen[COUNT] = min(length, chosen[COLUMNS] - column)
            yield chosen
            column += length
        chosen[ROW] += 1
