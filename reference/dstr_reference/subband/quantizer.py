"""Steps by the Lagrangian rule, and the dead-zone quantizer.

The least of D + λR gives a band ½·log2(w·g·σ² / λ) bits, with g the energy of its synthesis
function and w its perceptual weight. Its step, σ / 2^bits, is then √(λ / (w·g)): the header sends
√λ as a step code, and no variance has to be sent.
"""

from functools import cache

import numpy as np

from dstr_reference.arrays import FloatArray, IntArray
from dstr_reference.subband.lifting import LOW, WEIGHTS, band, synthesise

UNIT = 32  # steps are whole numbers of 1/32 of a grey level
COARSEST = 3071
DEAD_ZONE_ROUNDING = 3 / 8
PERCEPTUAL_BASE = 2
HALVED_CHROMA = 9 / 16  # its errors reach four times the pixels

# The step, in grey levels, at which 9/7 matches JPEG's PSNR at some qualities.
QUALITY_STEPS = {1: 150, 5: 100, 10: 60, 20: 38, 30: 29, 50: 22, 70: 16, 85: 10.5, 95: 4.6, 100: 1}
# What that step is multiplied by for each bank, without and with the perceptual weights.
QUALITY_SCALES = {
    "9/7": (1, 1),
    "5/3": (1, 1),
    "med2": (1, 1),
    "med4": (1, 1),
    "med6": (1, 1),
}


def quality_step(quality: int) -> float:
    """For 8-bit data, in 256ths of a level."""
    steps = np.log(list(QUALITY_STEPS.values()))
    return float(np.round(256 * np.exp(np.interp(quality, list(QUALITY_STEPS), steps))) / 256)


def quality_code(quality: int, bank: str, perceptual: bool, span: int) -> int:
    """Code 128·e + m stands for (1 + m / 128) · 2^(e - 2) levels."""
    step = quality_step(quality) * QUALITY_SCALES[bank][perceptual] * span / 255
    fraction, exponent = np.frexp(max(step, 1 / 4))
    return int(128 * exponent + 256 * fraction)


@cache
def step_factor(bank: str, level: int, kind: int, perceptual: bool) -> int:
    """1 / √(w·g) in Q12. MED4 and MED6 have no synthesis function, and take MED2's."""
    impulse = np.zeros((256, 256))
    coefficients = band(impulse, level, kind)
    coefficients[len(coefficients) // 2, len(coefficients) // 2] = 1
    energy = np.sum(synthesise(impulse, bank if bank in WEIGHTS else "med2", level) ** 2)
    weight = PERCEPTUAL_BASE ** (2 * level - kind.bit_count()) if perceptual else 1
    return round(2**12 / float(np.sqrt(weight * energy)))


def band_step(code: int, factor: int, halved: bool) -> float:
    """In grey levels."""
    base = (1 + code % 128 / 128) * 2.0 ** (code // 128 - 2)
    step = base * factor / 2**12 * (HALVED_CHROMA if halved else 1)
    return float(np.clip(np.floor(step * UNIT), 1, 2**26) / UNIT)


def quantize(coefficients: FloatArray, step: float, kind: int, nearest: int) -> IntArray:
    """Details have a dead zone, except that the first `nearest` go to the nearest level."""
    place = np.arange(coefficients.size).reshape(coefficients.shape)
    rounding = np.where((kind == LOW) | (place < nearest), 1 / 2, DEAD_ZONE_ROUNDING)
    magnitudes = np.floor(abs(coefficients) / step + rounding)
    return np.asarray(np.sign(coefficients) * magnitudes, np.int64)
