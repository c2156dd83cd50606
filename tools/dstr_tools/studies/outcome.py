"""What a study gives, and its forms as text."""

import csv
import io
import math
from dataclasses import dataclass

from matplotlib.figure import Figure
from rich import box
from rich.table import Table

Cell = str | int | float | None  # None or NaN where there is no figure
Row = dict[str, Cell]


@dataclass(frozen=True)
class Outcome:
    rows: list[Row]
    figure: Figure
    note: str  # what the columns mean

    def cells(self) -> list[list[str]]:
        """The headings and then the rows, less any column that has no figure at all."""
        names = dict.fromkeys(name for row in self.rows for name in row)
        columns = [[name, *(_text(row.get(name)) for row in self.rows)] for name in names]
        return [list(row) for row in zip(*(c for c in columns if any(c[1:])), strict=True)]

    def table(self) -> Table:
        headings, *rows = self.cells()
        table = Table(box=box.SIMPLE_HEAD)
        for name in headings:
            is_text = any(isinstance(row.get(name), str) for row in self.rows)
            table.add_column(name, justify="left" if is_text else "right", overflow="fold")
        for row in rows:
            table.add_row(*row)
        return table

    def csv(self) -> str:
        file = io.StringIO()
        csv.writer(file, lineterminator="\n").writerows(self.cells())
        return file.getvalue()


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.2f}"
    return "" if cell is None else str(cell)
