"""Compact mode's inverse transforms as matrices, for concealment to solve with.

A tile's *patch* is its pixels with the row above and the column to the left, 9×9. It is linear in
256 coefficients: those of the tile itself, then of the left, the upper and the diagonal one.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from dstr.tables.compact import LOOKUP, REACH_AT

Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]

SLOPES = 4 * 64


@cache
def patch_matrix(transform: str) -> Floats:
    """From 256 coefficients to 81 pixels."""
    tiles = np.eye(256).reshape(256, 4, 8, 8).swapaxes(0, 1)
    patches = _sine_patches(*tiles) if transform == "dstr" else _cosine_patches(*tiles)
    return patches.reshape(256, 81).astype(np.float32)


@cache
def measure_matrix() -> Floats:
    """From 81 pixels to 64 slopes in each of four directions, then the top and bottom means."""
    pixels = np.eye(81).reshape(81, 9, 9)
    own, left = pixels[:, 1:, 1:], pixels[:, 1:, :-1]
    upper, diagonal = pixels[:, :-1, 1:], pixels[:, :-1, :-1]
    slopes = np.hstack(
        [own - left, own - upper, (own - diagonal) / 2**0.5, (left - upper) / 2**0.5]
    )
    means = np.trapezoid(pixels[:, ::8], dx=1 / 8)
    return np.hstack([slopes.reshape(81, SLOPES), means]).astype(np.float32)


def _cosine_patches(own: Doubles, left: Doubles, upper: Doubles, diagonal: Doubles) -> Doubles:
    k, n = np.ogrid[:8, :8]
    basis = np.sqrt((2 - (k == 0)) / 8) * np.cos(np.pi * k * (n + 0.5) / 8)
    grid = [[basis.T @ tile @ basis for tile in row] for row in ((diagonal, upper), (left, own))]
    return np.block(grid)[:, 7:, 7:]


def _sine_patches(own: Doubles, left: Doubles, upper: Doubles, diagonal: Doubles) -> Doubles:
    at = np.arange(9) / 8
    ramps = np.stack([1 - at, at])
    sines = np.sin(np.pi * np.arange(1, 8)[:, None] * at) / 2  # [frequency, pixel]
    # How each frequency of an edge fades, from the patch's first pixel to its last.
    fading = np.frombuffer(LOOKUP, np.uint8, 49, REACH_AT).reshape(7, 7) / 128 @ sines
    fading[:, 0] = 1
    corners = np.block([[diagonal, upper], [left, own]])[:, ::8, ::8]
    across = fading.T * upper[:, :1, 1:] + fading.T[::-1] * own[:, :1, 1:]
    down = fading * left[:, 1:, :1] + fading[:, ::-1] * own[:, 1:, :1]
    interior = own[:, 1:, 1:] @ sines
    return np.asarray(ramps.T @ corners @ ramps + across @ sines + sines.T @ (down + interior))
