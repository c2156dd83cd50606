"""The steps of a compact stream: for each quality, and for each plane."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.compact.state import (
    LEAST_Q4,
    MEAN_STEP_Q6,
    PER_MEAN_STEP_Q20,
    PER_STEP_Q20,
    PER_WIDTH_Q18,
    SCALE_CELLS,
    SCALES,
    STEP_Q6,
)
from dstr.tables.compact import LONE_ROUNDING_Q18

if TYPE_CHECKING:
    from dstr.core.header import Header
    from dstr.runtime import Int32s

FINEST = 64  # steps are in Q6
COARSEST = 0xFFFF


def fitted(header: Header) -> tuple[bytes, bytes]:
    """The built-in priors, and the step for each quality."""
    if header.transform == "dstr":
        from dstr.tables.compact_dstr import PRIORS, STEPS
    else:
        from dstr.tables.compact_dct import PRIORS, STEPS
    return PRIORS, STEPS


def set_steps(work: Int32s, header: Header, step: int, as_if: int) -> None:
    """An encoder chooses its levels as if the step were `as_if`, which no decoder can tell."""
    for scale in SCALES, SCALES + SCALE_CELLS:
        corner = 3 if scale == SCALES else 2  # coarse chroma corners show as blotches
        mean_q4 = corner if header.transform == "dstr" else 13
        work[scale + STEP_Q6] = step
        work[scale + MEAN_STEP_Q6] = max(step * mean_q4 >> 4, FINEST)
        work[scale + PER_STEP_Q20] = per_step = (1 << 20) // as_if
        work[scale + PER_MEAN_STEP_Q20] = (1 << 20) // max(as_if * mean_q4 >> 4, FINEST)
        work[scale + LEAST_Q4] = least = ((1 << 18) - LONE_ROUNDING_Q18) // per_step
        work[scale + PER_WIDTH_Q18] = (1 << 18) // (2 * least - 1) + 1
        if header.colour == "4:2:0":  # a chroma sample stands for four pixels
            step = max(step * 9 >> 4, FINEST)
            as_if = max(as_if * 9 >> 4, FINEST)
