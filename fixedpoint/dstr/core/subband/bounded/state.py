"""All that the bounded coder's kernels keep from row to row: 6 bytes a column, and 460 more."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.subband.model import fresh_model
from dstr.kernels.range_coder import FULL_RANGE, LIMIT, POSITION, RANGE
from dstr.kernels.subband.contexts import FIRST_SEED
from dstr.kernels.subband.prediction import (
    ABOVE,
    ACTIVITY,
    COLUMN_CELLS,
    STATE_CELLS,
    UNIT,
    WEIGHTS,
)
from dstr.runtime import int32s, uint16s

if TYPE_CHECKING:
    from dstr.core.header import Header


class State:
    def __init__(self, header: Header) -> None:
        self.deep = int(header.colour == "grey16")
        self.cells = int32s(STATE_CELLS)
        for n in range(WEIGHTS, STATE_CELLS):
            self.cells[n] = UNIT
        self.model = fresh_model()
        self.history = uint16s(COLUMN_CELLS * (header.width + 1))
        self.history[ACTIVITY] = FIRST_SEED
        self.history[ABOVE] = 0x8000 if self.deep else 0x80

    def start_writing(self, start: int, limit: int) -> None:
        cells = self.cells
        cells[RANGE], cells[POSITION], cells[LIMIT] = FULL_RANGE, start, limit
