"""The step at each position of a tile, which tells what a perceptual stream lost. Host only."""

from __future__ import annotations

from dstr.core.compact.steps import fitted, set_steps, set_tuning
from dstr.core.header import Header
from dstr.kernels.compact.state import (
    HEAT,
    MEAN_STEP_Q6,
    PLACE_BYTES,
    PLACES_AT,
    POSITION_OF,
    SCALE_CELLS,
    SCALES,
    STEP_Q6,
    WEIGHT_Q5,
)
from dstr.runtime import int32s


def plane_steps(header: Header, plane: int) -> list[int]:
    """The 64 steps in Q6, row by row, for Y, Cb or Cr."""
    _, _, lookup, tuning = fitted(header)
    work = int32s(HEAT)
    set_tuning(work, tuning)
    set_steps(work, header, header.settings, header.settings)
    scale = work[SCALES + SCALE_CELLS * (plane > 0) :]
    steps = [scale[MEAN_STEP_Q6]] * 64
    for place in range(1, 64):
        at = scale[PLACES_AT] + place * PLACE_BYTES
        steps[lookup[at + POSITION_OF]] = scale[STEP_Q6] * lookup[at + WEIGHT_Q5] >> 5
    return steps
