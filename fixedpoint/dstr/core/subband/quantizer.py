"""Each band's step. The Lagrangian rule makes it one number for the file times a fixed factor."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.subband.settings import CODE, PERCEPTUAL
from dstr.kernels.subband.cells import LARGEST
from dstr.tables.subband_steps import (
    FACTORS_Q12,
    HALVED_CHROMA_Q4,
    QUALITY_SCALES_Q6,
    QUALITY_STEPS_Q6,
)

if TYPE_CHECKING:
    from dstr.core.subband.layout import Layout, Steps

BANKS = ("9/7", "5/3", "med2", "med4", "med6")


def log_code(value: int) -> int:
    """A float of 7 bits of mantissa, 0 for 128: near enough 128 times a logarithm."""
    exponent = 0
    while value >> 8:
        value >>= 1
        exponent += 1
    return (exponent << 7) + value - 128


def quality_code(layout: Layout, settings: int, quality: int, span: int) -> int:
    """The step is in proportion to the span of the samples, so a quality suits any depth."""
    perceptual = bool(settings & PERCEPTUAL)
    step_q6 = _word(QUALITY_STEPS_Q6, (quality - 1) * 2 + perceptual)
    scaled_q9 = step_q6 * QUALITY_SCALES_Q6[BANKS.index(layout.bank) * 2 + perceptual] >> 3
    return max(log_code(scaled_q9 * span // 255), 0)


def band_steps(layout: Layout, settings: int, finer: int) -> list[Steps]:
    """In 32nds of a level. The stream's first `finer` coefficients take the step code before."""
    code = settings & CODE
    factors = (min(BANKS.index(layout.bank), 2) * 2 + bool(settings & PERCEPTUAL)) * 16
    steps = []
    for level, plane, kind, _, columns, _, rows, _ in layout.bands:
        factor_q16 = _word(FACTORS_Q12, factors + (level - 1) * 4 + kind)
        factor_q16 *= HALVED_CHROMA_Q4 if plane and layout.halved else 16
        count = min(columns * rows, finer)
        steps.append((_step(code, factor_q16), _step(max(code - 1, 0), factor_q16), count))
        finer -= count
    return steps


def step_q9(code: int) -> int:
    return (128 + (code & 127)) << (code >> 7)


def _step(code: int, factor_q16: int) -> int:
    return min(max(step_q9(code) * factor_q16 >> 20, 1), LARGEST)


def _word(table: bytes, index: int) -> int:
    return table[2 * index] | table[2 * index + 1] << 8
