"""A first guess at the coding noise, which the network then has only to correct.

Real detail shows in an 8×8 DCT wherever the block lies; noise from the coder's own tiles does
not. So small coefficients are dropped at many shifts, and the results are averaged, the sparsest
counting most.
"""

import numpy as np

from dstr.restore.patches import Floats

# A quarter of the 64 shifts, spread evenly.
SHIFTS = [(down, (3 * down + turn) % 8) for down in range(8) for turn in (2, 6)]
THRESHOLD = 0.35  # as a share of the step

_k, _n = np.ogrid[:8, :8]
_DCT = np.sqrt((2 - (_k == 0)) / 8) * np.cos(np.pi * _k * (_n + 0.5) / 8)
COSINES = np.kron(_DCT, _DCT).astype(np.float32)  # from 64 coefficients to a block's 64 pixels


def noise(plane: Floats, steps: Floats) -> Floats:
    """What to add to a plane of whole tiles, which was coded with these 64 steps."""
    padded = np.pad(plane, 8, mode="symmetric")
    rows, columns = plane.shape[0] // 8 + 1, plane.shape[1] // 8 + 1
    total, weights = np.zeros_like(padded), np.zeros_like(padded)
    for down, right in SHIFTS:
        area = np.s_[down : down + 8 * rows, right : right + 8 * columns]
        blocks = padded[area].reshape(rows, 8, columns, 8).swapaxes(1, 2)
        spectra = blocks.reshape(-1, 64) @ COSINES.T
        dropped = np.abs(spectra) < THRESHOLD * steps
        dropped[:, 0] = False
        weight = 1 / (64 - dropped.sum(axis=1, keepdims=True, dtype=np.float32))
        blocks = ((spectra * dropped * weight) @ COSINES).reshape(blocks.shape)
        total[area] -= blocks.swapaxes(1, 2).reshape(8 * rows, -1)
        weights[area] += weight.reshape(rows, columns).repeat(8, axis=1).repeat(8, axis=0)
    return total[8:-8, 8:-8] / weights[8:-8, 8:-8]


def noise_of_halved(chroma: Floats, steps: Floats) -> Floats:
    """The same for 4:2:0 chroma, whose samples lie on the odd pixels."""
    guess = noise(chroma[1::2, 1::2], steps)
    doubled = np.pad(guess.repeat(2, axis=0).repeat(2, axis=1), (1, 0), mode="edge")
    rows = doubled[1:] + doubled[:-1]
    return np.asarray((rows[:, 1:] + rows[:, :-1]) / 4, np.float32)
