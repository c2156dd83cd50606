"""How a compact stream is quantized: its transform and tuning, and each plane's steps."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.header import PERCEPTUAL
from dstr.kernels.compact.state import (
    LEAST_Q4,
    LONE_ROUNDING_Q18,
    MEAN_STEP_Q6,
    MEAN_WEIGHT_Q5,
    PER_MEAN_STEP_Q20,
    PER_STEP_Q20,
    PER_WIDTH_Q18,
    PLACES_AT,
    ROUNDING_Q18,
    SCALE_CELLS,
    SCALES,
    STEP_Q6,
)

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Int32s

FINEST = 64  # steps are in Q6
COARSEST = 0xFFFF


def choose_coding(header: Header, options: Options) -> Any:
    """Put the transform and the tuning in the header. Returns the table set, if one is given."""
    if "tables" in options.given:
        from dstr.core.table_sets import adopt

        return adopt(header, options)
    transforms = "dstr", "dct"
    if options.flag("perceptual"):
        header.features |= PERCEPTUAL
        transforms = "dct", "dstr"
    header.transform = options.choice("transform", transforms)
    return None


def fitted(header: Header) -> tuple[bytes, bytes, bytes, bytes]:
    """The built-in priors, the step for each quality, the kernels' lookup table, and the tuning."""
    if not header.features & PERCEPTUAL:
        if header.transform == "dstr":
            from dstr.tables.compact_dstr import LOOKUP, PRIORS, STEPS, TUNING
        else:
            from dstr.tables.compact_dct import LOOKUP, PRIORS, STEPS, TUNING
    elif header.transform == "dstr":
        from dstr.tables.compact_dstr_perceptual import LOOKUP, PRIORS, STEPS, TUNING
    else:
        from dstr.tables.compact_dct_perceptual import LOOKUP, PRIORS, STEPS, TUNING
    return PRIORS, STEPS, LOOKUP, TUNING


def set_tuning(work: Int32s, tuning: bytes) -> None:
    at = 0
    for scale in SCALES, SCALES + SCALE_CELLS:
        for cell in range(PLACES_AT, SCALE_CELLS):
            value = tuning[at] | tuning[at + 1] << 8
            work[scale + cell] = value if cell < ROUNDING_Q18 else (value << 18) // 100
            at += 2


def set_steps(work: Int32s, header: Header, step: int, as_if: int) -> None:
    """An encoder chooses its levels as if the step were `as_if`, which no decoder can tell."""
    for scale in SCALES, SCALES + SCALE_CELLS:
        mean_q5 = work[scale + MEAN_WEIGHT_Q5]
        work[scale + STEP_Q6] = step
        work[scale + MEAN_STEP_Q6] = max(step * mean_q5 >> 5, FINEST)
        work[scale + PER_STEP_Q20] = per_step = (1 << 20) // as_if
        work[scale + PER_MEAN_STEP_Q20] = (1 << 20) // max(as_if * mean_q5 >> 5, FINEST)
        work[scale + LEAST_Q4] = least = ((1 << 18) - work[scale + LONE_ROUNDING_Q18]) // per_step
        work[scale + PER_WIDTH_Q18] = (1 << 18) // (2 * least - 1) + 1
        if header.colour == "4:2:0":  # a chroma sample stands for four pixels
            step = max(step * 9 >> 4, FINEST)
            as_if = max(as_if * 9 >> 4, FINEST)
