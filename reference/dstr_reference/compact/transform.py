"""From a plane to the levels of its tiles, and back.

Levels are indexed [row + 1, column + 1, v, u], so that the border tiles have a place. In a DSTr
tile (0, 0) is the bottom right corner, (0, u) the bottom edge and (v, 0) the right edge.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dstr_reference.arrays import FloatArray, IntArray, Pixels, nearest
from dstr_reference.colour import plane_shapes, to_planes
from dstr_reference.compact.quantizer import (
    UNIT,
    choose_levels,
    dead_zone,
    dequantize,
    plane_step,
    step_matrix,
)
from dstr_reference.compact.tiles import M, tile_grid
from dstr_reference.compact.tunings import tuning_of
from dstr_reference.container import Header
from dstr_reference.transforms import dct_basis, dst_basis

SINE, COSINE = dst_basis(M - 1), dct_basis(M)
RAMP = np.arange(1, M) / M
DECAY = 0.35
CORNER_PULL = 7 / 64  # the weight of each of a corner's eight neighbours


def edge_reach() -> FloatArray:
    """[l, k]: how much of a near edge's frequency k shows at frequency l across it, in 128ths."""
    omega = np.arccosh(1 + DECAY * (1 - np.cos(np.pi * RAMP)))
    fading = np.sinh(omega * M * (1 - RAMP)[:, None]) / np.sinh(omega * M)
    return nearest(128 * SINE @ fading) / 128


def padded_planes(pixels: Pixels, colour: str) -> list[FloatArray]:
    """Each plane about 0, from the border tiles to a sample past the last. Pixels repeat."""
    margins = [(2 * M, 2 * M + 2)] * 2 + [(0, 0)] * (pixels.ndim - 2)
    planes = to_planes(np.pad(pixels, margins, mode="edge").astype(np.uint8), colour)
    for n, shape in enumerate(plane_shapes(len(pixels), pixels.shape[1], colour)):
        start = 0 if n and colour == "4:2:0" else M
        height, width = (M * (tiles + 1) + 1 for tiles in tile_grid(shape))
        planes[n] = np.floor(planes[n][start : start + height, start : start + width] + 0.5) - 128
    return planes


def analyse(padded: FloatArray, header: Header, plane: int = 0) -> IntArray:
    steps, tuning = step_matrix(header, plane), tuning_of(header, plane)
    tiles = padded[:-1, :-1].reshape(len(padded) // M, M, -1, M).swapaxes(1, 2)
    if header.transform == "dct":
        return choose_levels(COSINE @ tiles @ COSINE.T / steps, tuning)

    # The loop is closed: edges are coded against decoded corners, interiors against decoded edges.
    exact = np.zeros(tiles.shape)
    corners = _soft_corners(padded, tuning.pull * plane_step(header, plane) / UNIT)
    exact[..., 0, 0] = nearest(corners / steps[0, 0])
    across, down = _edge_lines(dequantize(exact[..., 0, 0], steps[0, 0]))
    bottom, right = (tiles[:, 1:, -1, :-1] - across) @ SINE, (tiles[1:, :, :-1, -1] - down) @ SINE
    exact[:, 1:, 0, 1:] = dead_zone(bottom / steps[0, 1:], tuning.edge_rounding)
    exact[1:, :, 1:, 0] = dead_zone(right / steps[1:, 0], tuning.edge_rounding)
    interior = SINE @ tiles[1:, 1:, :-1, :-1] @ SINE - _predict(dequantize(exact, steps))
    exact[1:, 1:, 1:, 1:] = interior / steps[1:, 1:]
    return choose_levels(exact, tuning)


def synthesise(levels: IntArray, steps: FloatArray, transform: str) -> FloatArray:
    """The plane, in whole tiles."""
    values = dequantize(levels, steps)
    if transform == "dct":
        tiles = COSINE.T @ values[1:, 1:] @ COSINE
    else:
        across, down = _edge_lines(values[..., 0, 0])
        own = values[1:, 1:]
        tiles = np.empty(own.shape)
        tiles[..., -1, -1] = own[..., 0, 0]
        tiles[..., -1, :-1] = across[1:] + own[..., 0, 1:] @ SINE
        tiles[..., :-1, -1] = down[:, 1:] + own[..., 1:, 0] @ SINE
        tiles[..., :-1, :-1] = SINE @ (_predict(values) + own[..., 1:, 1:]) @ SINE
    return tiles.swapaxes(1, 2).reshape(M * len(tiles), -1) + 128


def _soft_corners(padded: FloatArray, limit: float) -> FloatArray:
    """A stray corner shows as a dot, so it moves towards its neighbours, by `limit` at most."""
    around = sliding_window_view(padded[M - 2 :, M - 2 :], (3, 3))[::M, ::M]
    corners = around[..., 1, 1]
    pull = CORNER_PULL * (around.sum(axis=(2, 3)) - 9 * corners)
    return np.asarray(corners + np.clip(pull, -limit, limit))


def _edge_lines(corners: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The lines from corner to corner: across, and down."""
    across = corners[:, :-1, None] * (1 - RAMP) + corners[:, 1:, None] * RAMP
    down = corners[:-1, :, None] * (1 - RAMP) + corners[1:, :, None] * RAMP
    return across, down


def _predict(values: FloatArray) -> FloatArray:
    """The interiors' spectra: the surface through four corners, and four edges fading inwards."""
    ramps = np.stack([1 - RAMP, RAMP]) @ SINE
    surface = ramps.T @ sliding_window_view(values[..., 0, 0], (2, 2)) @ ramps
    near = edge_reach()
    far = near * (-1.0) ** np.arange(M - 1)[:, None]
    across, down = values[:, 1:, :1, 1:], values[1:, :, 1:, :1]
    edges = near * across[:-1] + far * across[1:] + near.T * down[:, :-1] + far.T * down[:, 1:]
    return np.asarray(surface + edges)
