"""What the bounded coder keeps from row to row: 6 bytes a column, and under 500 more."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.subband.model import fresh_model
from dstr.kernels.range_coder import FULL_RANGE, LIMIT, POSITION, RANGE
from dstr.kernels.subband.contexts import FIRST_SEED
from dstr.kernels.subband.prediction import (
    ABOVE,
    ACTIVITY,
    COLUMN_CELLS,
    SLOPE_Q10,
    STATE_CELLS,
    UNIT,
    WEIGHTS,
)
from dstr.runtime import int32s, uint16s
from dstr.tables.subband import SLOPE_WEIGHT

if TYPE_CHECKING:
    from dstr.core.header import Header


class State:
    def __init__(self, header: Header) -> None:
        self.deep = int(header.colour == "grey16")
        self.cells = int32s(STATE_CELLS)
        self.cells[SLOPE_Q10] = (SLOPE_WEIGHT << 10) // (2 * header.settings + 1)
        for n in range(WEIGHTS, STATE_CELLS):
            self.cells[n] = UNIT
        self.model = fresh_model()
        self.history = uint16s(COLUMN_CELLS * (header.width + 1))
        self.history[ACTIVITY] = FIRST_SEED
        self.history[ABOVE] = 0x8000 if self.deep else 0x80

    def start_writing(self, start: int, limit: int) -> None:
        cells = self.cells
        cells[RANGE], cells[POSITION], cells[LIMIT] = FULL_RANGE, start, limit
