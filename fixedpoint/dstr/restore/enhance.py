"""Smooth away a compact picture's coding noise. It works in floats, and is no part of the format.

Real detail shows in an 8×8 DCT wherever the block lies; noise from the coder's own tiles does
not. So small coefficients are dropped at all 64 shifts, and the results are averaged, the
sparsest counting most.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dstr.core.header import Header
from dstr.images.pixels import Pixels
from dstr.tables.colour import CB_Q16, CR_Q16, Y_Q16

Plane = NDArray[np.float32]

THRESHOLD = {"dstr": 0.34, "dct": 0.36}  # as a share of the step
BAND_ROWS = 64  # a band's temporaries stay in the cache

_k, _n = np.ogrid[:8, :8]
_DCT = (np.sqrt((2 - (_k == 0)) / 8) * np.cos(np.pi * _k * (_n + 0.5) / 8)).astype(np.float32)
_TO_YCC = np.array([Y_Q16, CB_Q16, CR_Q16], np.float32) / 2**16


def enhance(pixels: Pixels, header: Header) -> Pixels:
    """`pixels` is the plain decoding, grey or RGB, of a compact stream with this header."""
    threshold = THRESHOLD[header.transform] * header.settings / 64
    if pixels.ndim == 2:
        return _rounded(_smooth(pixels.astype(np.float32), threshold))
    planes = [_smooth(pixels @ weights, threshold) for weights in _TO_YCC]
    return _rounded(np.dstack(planes) @ np.linalg.inv(_TO_YCC).T)


def _rounded(values: NDArray[np.floating[Any]]) -> Pixels:
    return np.asarray(np.rint(values).clip(0, 255), np.uint8)


def _smooth(plane: Plane, threshold: float) -> Plane:
    height, width = plane.shape
    padded = np.pad(plane, ((8, 8 + -height % 8), (8, 8 + -width % 8)), mode="symmetric")
    bands = [padded[top : top + BAND_ROWS + 16] for top in range(0, height, BAND_ROWS)]
    return np.vstack([_smooth_band(band, threshold) for band in bands])[:height, :width]


def _smooth_band(band: Plane, threshold: float) -> Plane:
    """The band less its margin of 8."""
    height, width = band.shape[0] - 8, band.shape[1] - 8
    total, weights = np.zeros_like(band), np.zeros_like(band)
    for down, right in np.ndindex(8, 8):
        area = np.s_[down : down + height, right : right + width]
        spectra = (_DCT @ band[area].reshape(-1, 8, width)).reshape(-1, 8) @ _DCT.T
        spectra = spectra.reshape(height // 8, 8, width // 8, 8)
        kept = np.abs(spectra) > threshold
        kept[:, 0, :, 0] = True
        weight = 1 / kept.sum(axis=1, keepdims=True, dtype=np.float32).sum(axis=3, keepdims=True)
        rows = (spectra * (kept * weight)).reshape(-1, 8) @ _DCT
        total[area] += (_DCT.T @ rows.reshape(-1, 8, width)).reshape(height, width)
        weights[area] += np.broadcast_to(weight, kept.shape).reshape(height, width)
    return total[8:-8, 8:-8] / weights[8:-8, 8:-8]
