"""How many bits each coefficient gets. The decoder works it out too, from the scales."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from dstr_reference.arrays import FloatArray, IntArray, nearest
from dstr_reference.fixed.quantizers import MOST_BITS, distortion
from dstr_reference.fixed.settings import Settings
from dstr_reference.fixed.statistics import Statistics
from dstr_reference.transforms import zigzag

HALVED_BOOST = 16  # an error in 4:2:0 chroma reaches four pixels

# Bits in hexadecimal, a word for each row. The last word stands for the rows below it too.
ZONAL_MAPS = {
    "zonal-1": "aa88888855555555 a886644444444444 88664444 8664444 864444 84444 8444 844 54",
    "zonal-2": "aa88888866666666 a886644444444444 8866444444444444 8664444444444444"
    " 8644444444 844444444 84444444 8444444 644444 64444 6444",
}

# The level at which 8×8 DSTr has JPEG's PSNR for that quality, in the mean over training pictures.
QUALITIES = (1, 3, 5, 7, 10, 15, 20, 30, 50, 70, 80, 90, 95, 97, 98, 99, 100)
QUALITY_LEVELS = (145, 141, 130, 123, 116, 109, 105, 100, 93, 87, 81, 69, 56, 45, 36, 22, 9)


@dataclass(frozen=True)
class Coding:
    """How a group's coefficients are quantized, in zig-zag order."""

    bits: IntArray
    centres: FloatArray
    widths: FloatArray
    quantizers: list[str]


@cache
def costs(rule: str) -> IntArray:
    """For each next bit, -8·log2 of the fall in distortion: the rule is a quantizer's name.

    The log-variance rule holds that each bit leaves a quarter of the error.
    """
    bits = range(MOST_BITS + 1)
    errors = [4.0**-b if rule == "log-variance" else distortion(rule, b) for b in bits]
    return nearest(-8 * np.log2(-np.diff(errors)))


def allocate(
    groups: list[Statistics], settings: Settings, colour: str, extra: int = 0
) -> list[Coding]:
    """Spend every bit whose gain passes the level. The first `extra` cells win a tie too."""
    scales = np.array([group.scales for group in groups])
    area = scales.shape[1]
    rule = settings.quantizer if settings.allocation == "mse" else settings.allocation
    gains = scales[..., None] - np.array([costs("linear")] + [costs(rule)] * (area - 1))
    if colour == "4:2:0":
        gains[settings.classes :] += HALVED_BOOST
    gains += (extra > np.arange(scales.size).reshape(area, -1).T)[..., None]
    bits = np.sum(gains > settings.level, axis=-1) * (scales > 0)
    quantizers = ["linear"] + [settings.quantizer] * (area - 1)
    return [
        Coding(row, np.eye(1, area)[0] * group.centre, group.widths, quantizers)
        for row, group in zip(bits, groups, strict=True)
    ]


def zonal_map(name: str) -> IntArray:
    rows = ZONAL_MAPS[name].split()
    rows += rows[-1:] * (16 - len(rows))
    return np.array([[int(digit, 16) for digit in row.ljust(16, "0")] for row in rows])


def zonal_coding(name: str) -> Coding:
    """Steps of 1/4, with a level at zero."""
    bits = zonal_map(name).ravel()[zigzag(16)]
    return Coding(bits, np.where(bits, -1 / 8, 0), 2.0**bits / 4, ["linear"] * len(bits))


def quality_level(quality: int, settings: Settings) -> int:
    """Block 16 has coefficients half as large. The weaker methods need more bits for a PSNR."""
    level = int(nearest(np.interp(quality, QUALITIES, QUALITY_LEVELS)))
    level -= 16 * (settings.block == 16) + 12 * (settings.classes == 1)
    level -= 7 * (settings.allocation == "log-variance") + 4 * (settings.quantizer != "laplace")
    return max(level, 0)
