"""From a plane to tiles of M×M coefficients and back, by any of the five transforms.

Coefficients are the orthonormal ones over M, so that a DCT's first is its tile's mean, and an
error of 1 in any of them is an error of 1, root mean square, over the tile.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dstr_reference.arrays import FloatArray
from dstr_reference.transforms import (
    dct_basis,
    dst_basis,
    dstr,
    hadamard_basis,
    inverse_dstr,
    lot_basis,
)

LIMIT = 416  # no picture reaches it; a decoder saturates there
BLOCK_BASES = {"dct": dct_basis, "dst": dst_basis, "hadamard": hadamard_basis}


def forward(plane: FloatArray, transform: str, block: int) -> FloatArray:
    """Of a plane of whole tiles: by row, column, vertical and horizontal frequency."""
    across = analyse(plane - 128, transform, block)
    return analyse(across.transpose(1, 2, 0), transform, block).transpose(2, 0, 3, 1)


def inverse(tiles: FloatArray, transform: str) -> FloatArray:
    across = synthesise(tiles.clip(-LIMIT, LIMIT).transpose(0, 2, 1, 3), transform)
    return synthesise(across.clip(-LIMIT, LIMIT).transpose(2, 0, 1), transform).T + 128


def analyse(lines: FloatArray, transform: str, block: int) -> FloatArray:
    """The 1-D transform: a last axis of n·M samples becomes n tiles of M coefficients."""
    if transform == "dstr":
        tiles = _analyse_dstr(lines, block)
    elif transform == "lot":
        mirrored = np.pad(lines, _last_axis(lines, block // 2, block // 2), mode="symmetric")
        tiles = _windows(mirrored, 2 * block, block) @ lot_basis(block).T
    else:
        tiles = _windows(lines, block, block) @ BLOCK_BASES[transform](block).T
    return np.asarray(tiles / np.sqrt(block))


def synthesise(tiles: FloatArray, transform: str) -> FloatArray:
    block = tiles.shape[-1]
    tiles = tiles * np.sqrt(block)
    if transform == "dstr":
        samples = _synthesise_dstr(tiles, block)
    elif transform == "lot":
        samples = _synthesise_lot(tiles, block)
    else:
        samples = tiles @ BLOCK_BASES[transform](block)
    return samples.reshape(*tiles.shape[:-2], -1)


def corner_weight(block: int) -> float:
    """The norm of the two ramps along which the error of a DSTr corner spreads."""
    return float(np.linalg.norm(1 - np.abs(np.arange(-block, block)) / block))


def border_basis(block: int) -> FloatArray:
    """A line's first tile has no corner before it: cosines, level there and 0 at its own corner."""
    k, n = np.ogrid[: block - 1, : block - 1]
    length = block - 0.5
    return np.asarray(np.sqrt(2 / length) * np.cos(np.pi * (k + 0.5) * (n + 0.5) / length))


def _analyse_dstr(lines: FloatArray, block: int) -> FloatArray:
    """A tile's corner is its last sample, and is shared with the next tile."""
    windows = _windows(np.pad(lines, _last_axis(lines, 1, 0)), block + 1, block)
    corners = windows[..., -1:]
    sines = dstr(windows)[..., 1:-1]
    sines[..., 0, :] = (windows[..., 0, 1:-1] - corners[..., 0, :]) @ border_basis(block).T
    return np.concatenate([corners * corner_weight(block), sines], axis=-1)


def _synthesise_dstr(tiles: FloatArray, block: int) -> FloatArray:
    corners, sines = tiles[..., :1] / corner_weight(block), tiles[..., 1:]
    before = np.roll(corners, 1, axis=-2)
    samples = inverse_dstr(np.concatenate([before, sines, corners], axis=-1))[..., 1:]
    samples[..., 0, :-1] = corners[..., 0, :] + sines[..., 0, :] @ border_basis(block)
    return samples


def _synthesise_lot(tiles: FloatArray, block: int) -> FloatArray:
    """Each tile reaches half a block into its neighbours; at a border that half folds back."""
    early, own, late = np.split(tiles @ lot_basis(block), [block // 2, 3 * block // 2], axis=-1)
    from_before = np.concatenate([early[..., :1, ::-1], late[..., :-1, :]], axis=-2)
    from_after = np.concatenate([early[..., 1:, :], late[..., -1:, ::-1]], axis=-2)
    return np.asarray(own + np.concatenate([from_before, from_after], axis=-1))


def _windows(lines: FloatArray, length: int, step: int) -> FloatArray:
    return sliding_window_view(lines, length, axis=-1)[..., ::step, :]


def _last_axis(array: FloatArray, before: int, after: int) -> list[tuple[int, int]]:
    return [(0, 0)] * (array.ndim - 1) + [(before, after)]
