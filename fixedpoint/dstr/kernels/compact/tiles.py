"""The walk over a picture's tiles: unit by unit; Cb, Cr, then one or four of luma."""

from dstr.jit import Int32s, inline
from dstr.kernels.compact.state import (
    CHROMA_RECORDS,
    HEIGHT,
    LEFT_SCAN_AT,
    LUMA_RECORDS,
    SIDE_RECORDS,
    SLOT,
    SLOTS,
    TILE,
    TOP_SCAN_AT,
    UNIT_SIDE,
    UNIT_X,
    UNIT_Y,
    WIDTH,
)

NO_PLANE = -1


@inline
def locate(work: Int32s, is_colour: int) -> tuple[int, int, int]:
    """The slot's plane, column and row. A 4:2:0 slot beyond the picture has NO_PLANE."""
    x = work[UNIT_X] - 1
    y = work[UNIT_Y] - 1
    plane = 0
    if is_colour:
        quarter = work[SLOT] - 2
        if quarter < 0:
            plane = quarter + 3
        elif work[UNIT_SIDE] >> 4:
            x = x * 2 + (quarter & 1)
            y = y * 2 + (quarter >> 1)
            if x < -1 or y < -1 or x * 8 >= work[WIDTH] or y * 8 >= work[HEIGHT]:
                plane = NO_PLANE
    return plane, x, y


@inline
def records(work: Int32s, plane: int, x: int, y: int) -> tuple[int, int]:
    """The records of the tiles to the left and above. The diagonal's follows the left one."""
    first = 0
    if plane:
        first = (plane - 1) * work[CHROMA_RECORDS] + work[LUMA_RECORDS]
    return (y & 1) * 2 + first, first + x + 1 + SIDE_RECORDS


@inline
def scan_of(x: int, y: int) -> tuple[int, int]:
    """Where the tile's scan is among its plane's places, and its length."""
    start = 0
    length = 63
    if (x | y) < 0:
        start = TOP_SCAN_AT if y < 0 else LEFT_SCAN_AT
        length = 0 if x == y else 7
    return start, length


@inline
def advance(work: Int32s, first_unit: int, is_colour: int) -> None:
    work[TILE] += 1
    if is_colour:
        work[SLOT] += 1
    if not is_colour or work[SLOT] == work[SLOTS]:
        work[SLOT] = 0
        if work[UNIT_X] * work[UNIT_SIDE] < work[WIDTH]:
            work[UNIT_X] += 1
        else:
            work[UNIT_X] = first_unit
            work[UNIT_Y] += 1
