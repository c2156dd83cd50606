"""Enlarge by transform: pad a block's spectrum with zeros, and invert it at the larger size."""

from numbers import Integral
from typing import cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from dstr_reference.arrays import FloatArray, Pixels, nearest


def by_dstr(samples: FloatArray, factor: int) -> FloatArray:
    """N + 1 samples to factor·N + 1, along the last axis: rotate, DST-I, and add the finer line."""
    n = samples.shape[-1] - 1
    line = np.linspace(samples[..., 0], samples[..., -1], factor * n + 1, axis=-1)
    spectrum = fft.dst((samples - line[..., ::factor])[..., 1:-1], type=1)
    line[..., 1:-1] += factor * fft.idst(spectrum, type=1, n=factor * n - 1)
    return line


def by_dct_i(samples: FloatArray, factor: int) -> FloatArray:
    """N + 1 samples to factor·N + 1, with half weight on the end samples and coefficients."""
    n = samples.shape[-1] - 1
    k = np.arange(n + 1)
    ends = np.where(k % n, 1, 0.5)
    spectrum = fft.dct(samples, type=1) / n
    return np.asarray(ends * spectrum @ np.cos(np.outer(k, np.linspace(0, np.pi, factor * n + 1))))


def by_dct_fft(samples: FloatArray, factor: int) -> FloatArray:
    """N samples to factor·N, through the FFT of their even extension."""
    n = samples.shape[-1]
    spectrum = fft.rfft(np.concatenate([samples, samples[..., ::-1]], axis=-1))
    return np.asarray(factor * fft.irfft(spectrum, 2 * factor * n)[..., : factor * n])


# Each method, and how many samples it shares with the next block.
METHODS = {
    "dstr": (by_dstr, 1),
    "dct-i": (by_dct_i, 1),
    "dct-fft": (by_dct_fft, 0),
    "dctd": (by_dct_fft, 1),
}


def interpolate(signal: ArrayLike, factor: int, method: str, block: int) -> FloatArray:
    """Along the last axis, block by block. The last sample repeats to fill the last block."""
    samples = np.asarray(signal, float)
    length = samples.shape[-1]
    rule, shared = METHODS[method]
    where = np.arange(0, length, block)[:, None] + np.arange(block + shared)
    blocks = rule(samples[..., where.clip(max=length - 1)], factor)[..., : factor * block]
    return blocks.reshape(*samples.shape[:-1], -1)[..., : factor * length]


def interpolate_picture(picture: ArrayLike, factor: int, method: str, block: int) -> FloatArray:
    """Along the first two axes, with no rounding."""
    result = np.asarray(picture, float)
    for axis in 0, 1:
        result = interpolate(result.swapaxes(axis, -1), factor, method, block).swapaxes(axis, -1)
    return result


def enlarge(pixels: ArrayLike, factor: int = 2, method: str = "dstr", block: int = 16) -> Pixels:
    """As `dstr.enlarge`."""
    picture = np.asarray(pixels)
    if picture.dtype not in (np.uint8, np.uint16) or picture.ndim not in (2, 3) or not picture.size:
        raise ValueError(
            f"pixels are {picture.dtype} {picture.shape}, not a uint8 or uint16 picture"
        )
    if method not in METHODS:
        raise ValueError(f"method={method!r} is not one of {tuple(METHODS)}")
    for name, value, lowest in ("factor", factor, 1), ("block", block, 2):
        if not isinstance(value, Integral) or not lowest <= value <= 64:
            raise ValueError(f"{name}={value!r} is no whole number from {lowest} to 64")
    return rounded_like(picture, interpolate_picture(picture, factor, method, block))


def rounded_like(pixels: Pixels, values: FloatArray) -> Pixels:
    """The nearest pixels of the same depth."""
    return cast(Pixels, nearest(values).clip(0, np.iinfo(pixels.dtype).max).astype(pixels.dtype))
