"""Between coefficients and levels. Only `dequantize` and `edge_step` are part of the format."""

from dstr.jit import Int32s, Table, inline
from dstr.kernels.compact.state import (
    BIAS,
    LEAST_Q4,
    PER_MEAN_STEP_Q20,
    PER_STEP_Q20,
    PER_WIDTH_Q18,
)
from dstr.tables.compact import GAP_PER_STEP, LONE_ROUNDING_Q18, STRONG_Q18, WEAK_Q18

# No picture needs more. They keep the inverse transforms within 31 bits on any stream.
SINE_LIMIT_Q4 = (1 << 15) - 1
COSINE_LIMIT_Q4 = 1151 * 16


@inline
def edge_step(step_q6: int, frequency: int) -> int:
    return ((frequency + 25) * step_q6) >> 5


@inline
def dequantize(size: int, step_q6: int, limit_q4: int) -> int:
    """A size is under 2**13, and a step under 2**16."""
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
def worthwhile_length(block: Int32s, scan: Table, length: int, scale: Int32s) -> int:
    """Cut the scan after the last coefficient that is worth the zeros before it."""
    floor = BIAS + 1 - scale[LEAST_Q4]
    per_width = scale[PER_WIDTH_Q18]
    kept = 0
    reach = 63  # the earliest that the coefficient before the kept one may be
    while length:
        length -= 1
        # One test passes over most of those that are too small, whatever their sign.
        if ((block[scan[length]] - floor) * per_width) >> 18:
            size_q18 = abs(block[scan[length]] - BIAS) * scale[PER_STEP_Q20]
            if size_q18 >= (1 << 18) - LONE_ROUNDING_Q18:
                if length < reach:
                    kept = length + 1
                    if size_q18 < STRONG_Q18:
                        reach = length - (((size_q18 - WEAK_Q18) * GAP_PER_STEP) >> 18)
                        continue
                reach = -1
                break
    return kept if reach < 0 else 0
