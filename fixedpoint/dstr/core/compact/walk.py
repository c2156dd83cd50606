"""The buffers of one walk over a picture's tiles. Their size depends on the width alone."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.steps import fitted, set_steps, set_tuning
from dstr.kernels.compact.contexts import start_models
from dstr.kernels.compact.state import (
    CHROMA_RECORDS,
    EDGE_CELLS,
    FORMAT,
    HEIGHT,
    LOW_LEVELS,
    LUMA_RECORDS,
    MARK_CELLS,
    PENDING,
    SIDE_RECORDS,
    SLOT,
    SLOTS,
    STOP,
    STRIDE,
    TILE,
    UNIT_SIDE,
    UNIT_X,
    UNIT_Y,
    WIDTH,
    WORK_CELLS,
)
from dstr.runtime import int32s, uint16s
from dstr.tables.compact import CONTEXTS

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.frame import Frame
    from dstr.core.header import Header


class Grid:
    """Tiles are numbered by slot: `slots` in a unit, `row_slots` in a row of units."""

    def __init__(self, width: int, height: int, header: Header) -> None:
        self.border = int(header.transform == "dstr")  # DSTr starts a unit early
        self.slots = 1 if header.colour == "grey" else 3 if header.colour == "4:4:4" else 6
        self.side = 16 if self.slots == 6 else 8
        self.row_slots = ((width - 1) // self.side + 1 + self.border) * self.slots
        self.total = self.tiles_above(height + self.side - 1)

    def tiles_above(self, y: int) -> int:
        """How many slots are in the rows of units that end above row y."""
        return (y // self.side + self.border) * self.row_slots


class Walk(Grid):
    """Drivers reach the kernels' cells only through it, and through its encoder and decoder."""

    def __init__(self, frame: Frame, header: Header, tables: Any) -> None:
        self.frame, self.header = frame, header
        priors, _, self.lookup, tuning = fitted(header)
        self.priors: bytes = tables.DATA if tables else priors
        if len(self.priors) != 2 * CONTEXTS or 0 in self.priors:
            raise ValueError("the table set is damaged: it holds no priors for compact mode")
        super().__init__(frame.width, frame.height, header)
        border, side = self.border, self.side
        units = self.row_slots // self.slots - border

        self.work = work = int32s(LOW_LEVELS if border else WORK_CELLS)
        set_tuning(work, tuning)
        work[WIDTH] = frame.width
        work[HEIGHT] = frame.height
        work[STRIDE] = frame.stride
        work[FORMAT] = frame.format
        work[SLOTS] = self.slots
        work[UNIT_SIDE] = side
        work[LUMA_RECORDS] = (frame.width + 7) // 8 + 1 + SIDE_RECORDS
        work[CHROMA_RECORDS] = units + 1 + SIDE_RECORDS if self.slots > 1 else 0
        records = work[LUMA_RECORDS] + 2 * work[CHROMA_RECORDS]
        self.marks = uint16s(records * MARK_CELLS)
        self.edges = uint16s(records * EDGE_CELLS if border else 1)
        self.models = uint16s(CONTEXTS * min(self.slots, 2))

    def start(self, step: int) -> None:
        """Get ready for a pass over the whole picture."""
        work = self.work
        set_steps(work, self.header, step, step)
        work[PENDING] = 0
        self.seek(0)
        self.forget()

    def tile(self) -> int:
        """The next to be coded."""
        return self.work[TILE]

    def stop_at(self, tile: int) -> None:
        self.work[STOP] = tile

    def seek(self, tile: int) -> None:
        work = self.work
        work[TILE] = tile
        work[SLOT] = tile % self.slots
        work[UNIT_X] = tile % self.row_slots // self.slots + 1 - self.border
        work[UNIT_Y] = tile // self.row_slots + 1 - self.border

    def forget(self) -> None:
        """Make the next tile's bits independent of all before it."""
        start_models(self.models, len(self.models), self.priors, self.marks, len(self.marks))
