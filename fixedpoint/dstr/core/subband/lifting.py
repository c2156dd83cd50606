"""Split a plane into bands and join them again, in place: a level's cells lie 2**level apart."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.subband.lifting import lift_linear
from dstr.tables.subband import LIFT_53_Q14, LIFT_97_Q14, MED2_Q14

if TYPE_CHECKING:
    from dstr.core.subband.layout import Layout
    from dstr.runtime import Int32s

WEIGHTS_Q14 = {"9/7": LIFT_97_Q14, "5/3": LIFT_53_Q14, "med2": MED2_Q14}


def transform(cells: Int32s, layout: Layout, rows: int, sign: int) -> None:
    """Analyse a strip's planes, or with a `sign` of -1 take the same steps backwards."""
    split = _linear if layout.bank in WEIGHTS_Q14 else _median
    for start, width, height in layout.planes(rows):
        for turn in range(2 * layout.levels)[::sign]:
            level = turn >> 1
            across = ((width - 1) >> level) + 1, 1 << level
            down = ((height - 1) >> level) + 1, width << level
            if (down if turn & 1 else across)[0] > 1:
                split(cells, start, across, down, turn & 1, layout.bank, sign)


def _linear(
    cells: Int32s,
    start: int,
    across: tuple[int, int],
    down: tuple[int, int],
    vertical: int,
    bank: str,
    sign: int,
) -> None:
    """`across` and `down` are each a count of cells and their distance."""
    count, reach = down if vertical else across
    weights = WEIGHTS_Q14[bank]
    for step in range(len(weights))[::sign]:
        even = step & 1
        # The first sample, the inner ones and the last: at the ends, one neighbour counts twice.
        for first, number, before, after in (
            (0, even, reach, reach),
            (1 + even, (count - 1 - even) >> 1, -reach, reach),
            (count - 1, int(count & 1 == even), -reach, -reach),
        ):
            if number:
                run = number, 2 * reach
                grid = across + run if vertical else run + down
                lift_linear(cells, start + first * reach, *grid, before, after, weights[step], sign)


def _median(
    cells: Int32s,
    start: int,
    across: tuple[int, int],
    down: tuple[int, int],
    vertical: int,
    bank: str,
    sign: int,
) -> None:
    from dstr.kernels.subband.lifting import lift_median

    six = int(bank == "med6")
    columns, pitch = across
    if vertical:  # a column's neighbours are those in its own half, low or high
        for half in range(2):
            lines = (columns + 1 - half) >> 1
            lift_median(cells, start + half * pitch, *down, lines, 2 * pitch, six, sign)
    else:
        lift_median(cells, start, *(across + down), six, sign)
