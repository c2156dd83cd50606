"""Drop small DCT coefficients at all 64 shifts, and average, the sparsest blocks counting most.

This is the classic filter that `dstr`'s network takes as its first guess. Neither is part of the
format, so the two packages' enhanced pictures differ.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dstr_reference.arrays import FloatArray, Pixels
from dstr_reference.colour import to_pixels, to_planes
from dstr_reference.compact.quantizer import UNIT
from dstr_reference.compact.tiles import M
from dstr_reference.compact.transform import COSINE
from dstr_reference.container import Header

THRESHOLD = {"dstr": 0.34, "dct": 0.36}  # as a share of the step


def enhance(pixels: Pixels, header: Header) -> Pixels:
    threshold = THRESHOLD[header.transform] * header.settings / UNIT
    return to_pixels([_smooth(plane, threshold) for plane in to_planes(pixels, "4:4:4")], "4:4:4")


def _smooth(plane: FloatArray, threshold: float) -> FloatArray:
    height, width = plane.shape
    blocks = sliding_window_view(np.pad(plane, M - 1, mode="symmetric"), (M, M))
    spectra = COSINE @ blocks @ COSINE.T
    kept = np.abs(spectra) > threshold
    kept[..., 0, 0] = True
    estimates, trust = COSINE.T @ (spectra * kept) @ COSINE, 1 / kept.sum(axis=(2, 3))
    total, weights = np.zeros((2, height, width))
    for y, x in np.ndindex(M, M):  # each pixel is at (y, x) of one block
        holders = np.s_[M - 1 - y : M - 1 - y + height, M - 1 - x : M - 1 - x + width]
        total += trust[holders] * estimates[holders][..., y, x]
        weights += trust[holders]
    return np.asarray(total / weights)
