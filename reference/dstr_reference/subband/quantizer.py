"""Steps by the Lagrangian rule, and the dead-zone quantizer.

The least of D + λR gives a band ½·log2(w·g·σ² / λ) bits, with g the energy of its synthesis
function and w its perceptual weight. Its step, σ / 2^bits, is then √(λ / (w·g)): the header sends
√λ as a step code, and no variance has to be sent.
"""

from functools import cache

import numpy as np

from dstr_reference.arrays import FloatArray, IntArray, Pixels
from dstr_reference.subband.lifting import LOW, WEIGHTS, band, synthesise

UNIT = 32  # steps are whole numbers of 1/32 of a grey level
COARSEST = 3071
DEAD_ZONE_ROUNDING = 3 / 8
PERCEPTUAL_BASE = 2
HALVED_CHROMA = 9 / 16  # its errors reach four times the pixels

# The step, in grey levels, at which 9/7 has JPEG's mean PSNR on the training pictures at some
# qualities: without the perceptual weights, and with them.
QUALITIES = (1, 3, 5, 10, 20, 30, 50, 70, 80, 90, 95, 98, 100)
QUALITY_STEPS = (
    (320, 280, 158, 82, 52, 41, 30, 22, 17, 9.7, 5.3, 2.2, 1),
    (1000, 900, 640, 257, 119, 85, 59, 40, 29, 15.6, 8.1, 3.3, 1.4),
)
# What gives each bank the same PSNR at quality 50, in 64ths of that step; again without and with.
QUALITY_SCALES = {
    "9/7": (64, 64),
    "5/3": (63, 61),
    "med2": (60, 56),
    "med4": (56, 49),
    "med6": (55, 48),
}


def quality_step(quality: int, perceptual: bool) -> int:
    """For 8-bit samples, in 64ths of a level."""
    step = np.exp(np.interp(quality, QUALITIES, np.log(QUALITY_STEPS[perceptual])))
    return round(64 * float(step))


def quality_code(quality: int, bank: str, perceptual: bool, span: int) -> int:
    """Code 128·e + m stands for (1 + m / 128) · 2^(e - 2) levels."""
    step = quality_step(quality, perceptual) * QUALITY_SCALES[bank][perceptual] // 8 / 512
    fraction, exponent = np.frexp(max(step * span / 255, 1 / 4))
    return int(128 * exponent + 256 * fraction)


def scene_span(pixels: Pixels) -> int:
    """From the least sample to the most, but for dead pixels and rows of telemetry.

    The scene is what is left by a median of three along the rows, less the few rows that reach
    furthest. An extreme counts if it lies within half the scene's span of the scene.
    """
    x = np.pad(pixels.astype(int), ((0, 0), (0, max(3 - pixels.shape[1], 0))), mode="edge")
    smooth = np.median([x[:, :-2], x[:, 1:-1], x[:, 2:]], axis=0)
    odd_rows = min(len(x) // 8, 4)
    low, high = np.sort(smooth.min(axis=1))[odd_rows], np.sort(smooth.max(axis=1))[-1 - odd_rows]
    reach = (high - low) / 2
    least = x.min() if x.min() >= low - reach else low
    most = x.max() if x.max() <= high + reach else high
    return int(most - least)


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


def quantize(coefficients: FloatArray, steps: FloatArray, kind: int) -> IntArray:
    """Details have a dead zone. An index stands for itself times its step."""
    rounding = 1 / 2 if kind == LOW else DEAD_ZONE_ROUNDING
    magnitudes = np.floor(abs(coefficients) / steps + rounding)
    return np.asarray(np.sign(coefficients) * magnitudes, np.int64)
