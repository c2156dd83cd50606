"""Split a plane into bands and join them again, in place: a level's cells lie 2**level apart."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.tables.subband import LIFT_53_Q14, LIFT_97_Q14, MED2_Q14

if TYPE_CHECKING:
    from dstr.core.subband.layout import Layout
    from dstr.runtime import Int32s

WEIGHTS_Q14 = {"9/7": LIFT_97_Q14, "5/3": LIFT_53_Q14, "med2": MED2_Q14}


class Lifting:
    """Analyses a strip's planes, or with a `sign` of -1 takes the same steps backwards."""

    def __init__(self, cells: Int32s, layout: Layout, sign: int) -> None:
        self.cells, self.layout, self.sign = cells, layout, sign
        self.turns = range(2 * layout.levels)[::sign]
        self.weights = WEIGHTS_Q14.get(layout.bank, ())
        self.steps = range(len(self.weights))[::sign]
        if self.weights:
            from dstr.kernels.subband.lifting import lift_linear

            self.lift_linear = lift_linear
        else:
            from dstr.kernels.subband.lifting import lift_median

            self.lift_median = lift_median

    def run(self) -> None:
        for start, width, height in self.layout.planes:
            for turn in self.turns:
                level, vertical = turn >> 1, turn & 1
                columns, rows = ((width - 1) >> level) + 1, ((height - 1) >> level) + 1
                if (rows if vertical else columns) < 2:
                    continue
                if self.weights:
                    self._linear(start, columns, 1 << level, rows, width << level, vertical)
                else:
                    self._median(start, columns, 1 << level, rows, width << level, vertical)

    def _linear(
        self, start: int, columns: int, across: int, rows: int, down: int, vertical: int
    ) -> None:
        """`across` and `down` are the distances from cell to cell."""
        count, reach = (rows if vertical else columns), (down if vertical else across)
        for step in self.steps:
            even = step & 1
            # The first sample, the inner ones and the last: at an end, one neighbour counts twice.
            for part in range(3):
                if part == 0:
                    first, number = 0, even
                elif part == 1:
                    first, number = 1 + even, (count - 1 - even) >> 1
                else:
                    first, number = count - 1, int(count & 1 == even)
                if number:
                    self.lift_linear(
                        self.cells, start + first * reach,
                        columns if vertical else number, across if vertical else 2 * reach,
                        number if vertical else rows, 2 * reach if vertical else down,
                        reach if part == 0 else -reach, -reach if part == 2 else reach,
                        self.weights[step], self.sign,
                    )  # fmt: skip

    def _median(
        self, start: int, columns: int, across: int, rows: int, down: int, vertical: int
    ) -> None:
        cells, six, sign = self.cells, int(self.layout.bank == "med6"), self.sign
        if vertical:  # a column's neighbours are those in its own half, low or high
            for half in range(2):
                first, lines = start + half * across, (columns + 1 - half) >> 1
                self.lift_median(cells, first, rows, down, lines, 2 * across, six, sign)
        else:
            self.lift_median(cells, start, columns, across, rows, down, six, sign)
