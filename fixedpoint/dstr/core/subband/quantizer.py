"""Each band's step. The Lagrangian rule makes it one number for the file times a fixed factor."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.subband.layout import CODE, PERCEPTUAL
from dstr.kernels.subband.cells import LARGEST
from dstr.tables.subband_steps import (
    FACTORS_Q12,
    HALVED_CHROMA_Q4,
    QUALITY_SCALES_Q6,
    QUALITY_STEPS_Q8,
)

if TYPE_CHECKING:
    from dstr.core.subband.layout import Layout

BANKS = ("9/7", "5/3", "med2", "med4", "med6")


def log_code(value: int) -> int:
    """A float of 7 bits of mantissa, 0 for 128: near enough 128 times a logarithm."""
    exponent = 0
    while value >> 8:
        value >>= 1
        exponent += 1
    return (exponent << 7) + value - 128


def quality_code(layout: Layout, settings: int, quality: int) -> int:
    """The step is in proportion to the span of the samples, so a quality suits any depth."""
    scale_q6 = QUALITY_SCALES_Q6[BANKS.index(layout.bank) * 2 + bool(settings & PERCEPTUAL)]
    step_q14 = _word(QUALITY_STEPS_Q8, quality - 1) * scale_q6
    return max(log_code(step_q14 * (layout.most - layout.least) // (255 << 5)), 0)


def band_steps(layout: Layout, settings: int) -> list[int]:
    """In 32nds of a level, in the stream's order."""
    code = settings & CODE
    step_q9 = (128 + (code & 127)) << (code >> 7)
    factors = (min(BANKS.index(layout.bank), 2) * 2 + bool(settings & PERCEPTUAL)) * 16
    steps = []
    for level, plane, grid in layout.bands(1):
        factor_q12 = _word(FACTORS_Q12, factors + (level - 1) * 4 + grid[0])
        share_q4 = HALVED_CHROMA_Q4 if plane and layout.halved else 16
        steps.append(min(max(step_q9 * factor_q12 * share_q4 >> 20, 1), LARGEST))
    return steps


def _word(table: bytes, index: int) -> int:
    return table[2 * index] | table[2 * index + 1] << 8
