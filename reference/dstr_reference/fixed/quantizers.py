"""Symmetric quantizers of 1 to 8 bits. A value takes the nearest level; none is at zero."""

from functools import cache

import numpy as np
from scipy import optimize, special

from dstr_reference.arrays import FloatArray, IntArray

MOST_BITS = 8


@cache
def levels(quantizer: str, bits: int) -> FloatArray:
    """The positive levels, for unit variance. Those of "linear" fill a range of width 1."""
    odd = 2.0 * np.arange(2 ** (bits - 1)) + 1
    if quantizer == "linear":
        return np.asarray(odd / 2 ** (bits + 1))
    if quantizer == "uniform":  # with the step that is best for the Laplace density

        def slope(step: float) -> float:
            mass, moment = _cells("laplace", odd * step)
            return float(odd @ (mass * odd * step - moment))

        return np.asarray(odd * optimize.brentq(slope, 1e-3, 1, xtol=1e-14))

    def off_centroid(points: FloatArray) -> FloatArray:
        mass, moment = _cells(quantizer, points)
        return points - moment / mass

    # Lloyd-Max: each level is its cell's centroid. Start where the cube root of the density says.
    share = odd / 2**bits
    if quantizer == "gauss":
        start = np.sqrt(6) * special.erfinv(share)
    else:
        start = -3 / np.sqrt(2) * np.log1p(-share)
    return np.asarray(optimize.root(off_centroid, start, tol=1e-12).x)


def distortion(quantizer: str, bits: int) -> float:
    """The mean square error on the density that the quantizer is made for."""
    if quantizer == "linear":
        return 4.0**-bits / 12
    if not bits:
        return 1
    points = levels(quantizer, bits)
    mass, moment = _cells(quantizer, points)
    return float(1 + 2 * np.sum(points**2 * mass - 2 * points * moment))


def quantize(values: FloatArray, quantizer: str, bits: int) -> IntArray:
    """A sign bit, then the number of the nearest level."""
    index = np.searchsorted(thresholds(levels(quantizer, bits)), np.abs(values))
    return np.asarray(index + (values < 0) * 2 ** (bits - 1), np.int64)


def dequantize(codes: IntArray, quantizer: str, bits: int) -> FloatArray:
    negative, index = np.divmod(codes, 2 ** (bits - 1))
    return np.asarray((1 - 2 * negative) * levels(quantizer, bits)[index])


def thresholds(points: FloatArray) -> FloatArray:
    return (points[:-1] + points[1:]) / 2


def _cells(quantizer: str, points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The probability and the first moment of each level's cell."""
    x = np.concatenate([[0], thresholds(points)])
    if quantizer == "gauss":
        mass_above, moment_above = special.ndtr(-x), np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)
    else:
        mass_above = np.exp(-np.sqrt(2) * x) / 2
        moment_above = (x + np.sqrt(0.5)) * mass_above
    return -np.diff(mass_above, append=0), -np.diff(moment_above, append=0)
