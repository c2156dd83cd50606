"""Make up lost tiles from their surroundings. It works in floats, and is no part of the format.

The lost coefficients are those that agree with the hints and make the picture smoothest, most of
all along the grain of the tiles around. A DSTr tile that arrived without the edges that it borrows
depends on the same coefficients, so it is mended together with the hole.
"""

from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from dstr.kernels.compact.quantizer import COSINE_LIMIT_Q4
from dstr.kernels.packets.tiles import STORE_BIAS
from dstr.packets.spreading import spread
from dstr.restore.patches import Floats, patch_matrix
from dstr.restore.threads import one_blas_thread

Stored = NDArray[np.uint16]
Mask = NDArray[np.bool_]

SLOPES = 4 * 64  # of a patch
REACH = 2  # tiles; further than this from any that arrived, only a smooth surface is laid
WINDOW = 64  # tiles a side that are solved at once, which bounds the memory
ROUNDS = 3  # the grain is measured again once the holes no longer disturb it
ITERATIONS = 15
LEAST_SLOPE = 2  # levels a pixel: a flatter tile has no grain to speak of
HINT_WEIGHT = 50  # for a miss of one step, where a slope of the usual size weighs 1
RAMP = -0.285  # the DCT's first frequency, for a DC that grows by 1 from tile to tile


def conceal(tiles: Stored, hints: Stored, hint_step: float, transform: str) -> None:
    """Fill in one plane's lost tiles. Both arrays are as `dstr.kernels.packets.tiles` has them."""
    lost = tiles[..., 0, 0] == 0
    if not (lost if transform == "dstr" else lost[1:, 1:]).any():
        return
    _lay_surface(tiles, lost, hints, transform)
    around = sliding_window_view(np.pad(~lost, REACH), (2 * REACH + 1,) * 2)
    near = np.asarray(around.any(axis=(2, 3)))
    for top, left in product(*(range(0, side - 1, WINDOW) for side in lost.shape)):
        area = np.s_[top : top + WINDOW + 2 * REACH, left : left + WINDOW + 2 * REACH]
        free = lost[area] & near[area]
        free[0] &= not top  # earlier windows have settled the first row and column
        free[:, 0] &= not left
        if free.any():
            holes = _Holes(tiles[area], free, patch_matrix(transform))
            with one_blas_thread():
                for _ in range(ROUNDS):
                    holes.smooth(holes.slope_weights(lost[area]), hints[area], hint_step)
            tiles[area][free] = _stored(holes.values[holes.free]).reshape(-1, 8, 8)


def _lay_surface(tiles: Stored, lost: Mask, hints: Stored, transform: str) -> None:
    """Corners, or means and ramps, that vary smoothly across the holes."""
    first = np.where(lost, hints, tiles[..., 0, 0])
    level = spread(_values(first), first > 0)
    tiles[lost] = STORE_BIAS
    tiles[lost, 0, 0] = _stored(level[lost])
    if transform == "dct":
        tiles[lost, 1, 0], tiles[lost, 0, 1] = _stored(np.array(np.gradient(RAMP * level))[:, lost])


class _Holes:
    """A window's coefficients, a row for each tile. Those of the `free` tiles are to be found."""

    def __init__(self, tiles: Stored, free: Mask, to_patch: Floats) -> None:
        self.values = _values(tiles).reshape(-1, 64)
        self.free = free.ravel()
        self.to_patch = to_patch
        columns = free.shape[1]
        own = np.arange(free.size).reshape(free.shape)[1:, 1:].reshape(-1, 1)
        self.patches = own - np.array([0, 1, columns, columns + 1])  # the four tiles of each
        self.moving = self.free[self.patches].any(axis=1)

    def measure(self, values: Floats, patches: NDArray[np.intp]) -> Floats:
        return values[patches].reshape(-1, 256) @ self.to_patch @ _measure_matrix()

    def slope_weights(self, lost: Mask) -> Floats:
        """For each moving patch and direction: high where the tiles that arrived are level."""
        arrived = ~lost[1:, 1:]
        slopes = self.measure(self.values, self.patches)[:, :SLOPES].reshape(*arrived.shape, 4, 64)
        usual = spread(np.sqrt(np.mean(slopes**2, axis=-1)), arrived).reshape(-1, 4)[self.moving]
        firmness = 1 / (usual**2 + LEAST_SLOPE**2)
        return np.asarray(firmness**2 / firmness.sum(axis=1, keepdims=True))

    def smooth(self, slope_weights: Floats, hints: Stored, hint_step: float) -> None:
        """Lower the weighted sum of squares of the slopes, and of the hints' misses."""
        patches = self.patches[self.moving]
        means = hints.ravel()[patches[:, [2, 0]]]  # of the upper tile's edge, and of the own
        hint_weights = (means > 0) * np.float32(HINT_WEIGHT / hint_step**2)
        weights = np.hstack([slope_weights.repeat(64, axis=1), hint_weights])

        def by_tile(by_patch: Floats) -> Floats:
            total = np.zeros_like(self.values)
            for tiles, part in zip(patches.T, np.hsplit(by_patch, 4), strict=True):
                total[tiles] += part
            return total[self.free]

        def pull(misses: Floats) -> Floats:
            return by_tile((misses * weights) @ _measure_matrix().T @ self.to_patch.T)

        def stiffness(change: Floats) -> Floats:
            changes = np.zeros_like(self.values)
            changes[self.free] = change
            return pull(self.measure(changes, patches))

        misses = self.measure(self.values, patches)
        misses[:, SLOPES:] -= _values(means)
        diagonal = by_tile(weights @ np.square(self.to_patch @ _measure_matrix()).T)
        self.values[self.free] -= _solve(stiffness, pull(misses), diagonal)


@cache
def _measure_matrix() -> Floats:
    """From 81 pixels to 64 slopes in each of four directions, then the top and bottom means."""
    pixels = np.eye(81).reshape(81, 9, 9)
    own, left = pixels[:, 1:, 1:], pixels[:, 1:, :-1]
    upper, diagonal = pixels[:, :-1, 1:], pixels[:, :-1, :-1]
    slopes = np.hstack(
        [own - left, own - upper, (own - diagonal) / 2**0.5, (left - upper) / 2**0.5]
    )
    means = np.trapezoid(pixels[:, ::8], dx=1 / 8)
    return np.hstack([slopes.reshape(81, SLOPES), means]).astype(np.float32)


def _solve(matrix: Callable[[Floats], Floats], residual: Floats, diagonal: Floats) -> Floats:
    """The x for which matrix(x) is near `residual`, by conjugate gradients."""
    scale = 1 / (diagonal + 1e-3 * diagonal.max(axis=1, keepdims=True) + 1e-12)
    solution, direction, before = np.zeros_like(residual), np.zeros_like(residual), 1.0
    for _ in range(ITERATIONS):
        error = float(np.vdot(residual, residual * scale))
        if error < 1e-6:
            break
        direction = residual * scale + error / before * direction
        change = matrix(direction)
        stride = error / float(np.vdot(direction, change))
        solution += stride * direction
        residual, before = residual - stride * change, error
    return solution


def _values(stored: Stored) -> Floats:
    return np.asarray((stored.astype(np.float32) - STORE_BIAS) / 16)


def _stored(values: Floats) -> Stored:
    """Within the limit that keeps both inverse transforms in range."""
    held = np.rint(16 * values).clip(-COSINE_LIMIT_Q4, COSINE_LIMIT_Q4)
    return np.asarray(held + STORE_BIAS, np.uint16)
