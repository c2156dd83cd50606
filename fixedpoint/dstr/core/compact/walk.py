"""The buffers of one walk over a picture's tiles. Their size depends on the width alone."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.compact.contexts import start_models
from dstr.kernels.compact.state import (
    CHROMA_RECORDS,
    EDGE_CELLS,
    FORMAT,
    HEIGHT,
    LEAST_Q4,
    LOW_LEVELS,
    LUMA_RECORDS,
    MARK_CELLS,
    MEAN_STEP_Q6,
    PENDING,
    PER_MEAN_STEP_Q20,
    PER_STEP_Q20,
    PER_WIDTH_Q18,
    SCALE_CELLS,
    SCALES,
    SIDE_RECORDS,
    SLOT,
    SLOTS,
    STEP_Q6,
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
from dstr.tables.compact import CONTEXTS, LONE_ROUNDING_Q18

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.frame import Frame
    from dstr.core.header import Header

FINEST = 64  # steps are in Q6
COARSEST = 0xFFFF


def fitted(header: Header) -> tuple[bytes, bytes]:
    """The built-in priors, and the step for each quality."""
    if header.transform == "dstr":
        from dstr.tables.compact_dstr import PRIORS, STEPS
    else:
        from dstr.tables.compact_dct import PRIORS, STEPS
    return PRIORS, STEPS


class Walk:
    """Tiles are numbered by slot: `slots` in a unit, `row_slots` in a row of units."""

    def __init__(self, frame: Frame, header: Header, tables: Any) -> None:
        self.priors: bytes = tables.DATA if tables else fitted(header)[0]
        if len(self.priors) != 2 * CONTEXTS or 0 in self.priors:
            raise ValueError("the table set is damaged: it holds no priors for compact mode")
        self.border = border = int(header.transform == "dstr")  # DSTr starts a unit early
        self.slots = 1 if header.colour == "grey" else 3 if header.colour == "4:4:4" else 6
        self.side = side = 16 if self.slots == 6 else 8
        units = (frame.width + side - 1) // side
        self.row_slots = (units + border) * self.slots
        self.total = ((frame.height + side - 1) // side + border) * self.row_slots

        self.work = work = int32s(LOW_LEVELS if border else WORK_CELLS)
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
        for scale in SCALES, SCALES + SCALE_CELLS:
            corner = 3 if scale == SCALES else 2  # coarse chroma corners show as blotches
            mean_step = max(step * (corner if self.border else 13) >> 4, FINEST)
            per_step = (1 << 20) // step
            work[scale + STEP_Q6] = step
            work[scale + PER_STEP_Q20] = per_step
            work[scale + MEAN_STEP_Q6] = mean_step
            work[scale + PER_MEAN_STEP_Q20] = (1 << 20) // mean_step
            work[scale + LEAST_Q4] = least = ((1 << 18) - LONE_ROUNDING_Q18) // per_step
            work[scale + PER_WIDTH_Q18] = (1 << 18) // (2 * least - 1) + 1
            if self.slots == 6:  # a chroma sample stands for four pixels
                step = max(step * 9 >> 4, FINEST)
        work[PENDING] = 0
        work[STOP] = self.total
        self.seek(0)
        self.forget()

    def seek(self, tile: int) -> None:
        work = self.work
        work[TILE] = tile
        work[SLOT] = tile % self.slots
        work[UNIT_X] = tile % self.row_slots // self.slots + 1 - self.border
        work[UNIT_Y] = tile // self.row_slots + 1 - self.border

    def forget(self) -> None:
        """Make the next tile's bits independent of all before it."""
        start_models(self.models, len(self.models), self.priors, self.marks, len(self.marks))
