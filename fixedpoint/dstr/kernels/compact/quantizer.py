"""Between coefficients and levels. Only `dequantize` and `weighted_step` are part of the format."""

from dstr.jit import Int32s, Table, inline, view
from dstr.kernels.arithmetic import bit_length
from dstr.kernels.compact.state import (
    BIAS,
    LEAST_Q4,
    LONE_ROUNDING_Q18,
    MASKING_Q18,
    PER_MEAN_STEP_Q20,
    PER_STEP_Q20,
    PER_WEIGHT_Q7,
    PER_WIDTH_Q18,
    PLACE_BYTES,
    STRONG_Q18,
    WEAK_Q18,
)
from dstr.tables.compact import ACTIVE_PLACES, GAP_PER_STEP, MOST_DOUBLINGS

# No picture needs more. They keep the inverse transforms within 31 bits on any stream.
SINE_LIMIT_Q4 = (1 << 15) - 1
COSINE_LIMIT_Q4 = 1151 * 16


@inline
def weighted_step(step_q6: int, weight_q5: int) -> int:
    return (step_q6 * weight_q5) >> 5


@inline
def dequantize(size: int, step_q6: int, limit_q4: int) -> int:
    """A size is 4105 at most, and a step 124 / 32 of 2**16, so their product is under 2**30."""
    value_q4 = min((size * step_q6) >> 2, limit_q4)
    return value_q4


@inline
def dequantize_mean(level: int, step_q6: int, limit_q4: int) -> int:
    value_q4 = dequantize(abs(level), step_q6, limit_q4)
    return -value_q4 if level < 0 else value_q4


@inline
def quantize_mean(value_q4: int, scale: Int32s) -> int:
    return (value_q4 * scale[PER_MEAN_STEP_Q20] + (1 << 17)) >> 18


@inline
def weighed(coefficient: int, place: Table) -> int:
    """A coefficient's size over its weight."""
    size_q4 = abs(coefficient - BIAS)
    return (size_q4 * place[PER_WEIGHT_Q7] + 64) >> 7


@inline
def masked_share(block: Int32s, scan: Table, scale: Int32s) -> int:
    """How much of a step, in Q18, the tile's activity takes off each of its coefficients."""
    masked_q18 = scale[MASKING_Q18]
    if masked_q18:
        activity_q4 = 0
        for at in range(PLACE_BYTES, (ACTIVE_PLACES + 1) * PLACE_BYTES, PLACE_BYTES):
            activity_q4 += weighed(block[scan[at]], view(scan, at))
        activity = ((activity_q4 >> 2) * scale[PER_STEP_Q20] + (1 << 15)) >> 16
        masked_q18 *= bit_length(min(activity, 1 << (MOST_DOUBLINGS - 1)))
    return masked_q18


@inline
def worthwhile_length(
    block: Int32s, scan: Table, longest: int, scale: Int32s, masked_q18: int
) -> tuple[int, int]:
    """Cut the scan after the last coefficient that is worth the zeros before it.

    Returns the length, and the size of that last level.
    """
    floor = BIAS + 1 - scale[LEAST_Q4]
    per_width = scale[PER_WIDTH_Q18]
    kept = 0
    last_size = 0
    reach = 64  # the earliest that the coefficient before the kept one may be
    at = (longest + 1) * PLACE_BYTES
    while True:
        at -= PLACE_BYTES
        # One test passes over most of those that are too small, whatever their sign, but never
        # over cell (0, 0), which is larger than any LEAST_Q4.
        if ((block[scan[at]] - floor) * per_width) >> 18:
            if not at:
                if reach > 0:
                    kept = 0
                break
            size_q18 = weighed(block[scan[at]], view(scan, at)) * scale[PER_STEP_Q20] - masked_q18
            size = (size_q18 + scale[LONE_ROUNDING_Q18]) >> 18
            if size:
                if at >> 2 >= reach:
                    break
                kept = at >> 2
                last_size = size
                if size_q18 >= scale[STRONG_Q18]:
                    break
                reach = kept - (((size_q18 - scale[WEAK_Q18]) * GAP_PER_STEP) >> 18)
    return kept, last_size
