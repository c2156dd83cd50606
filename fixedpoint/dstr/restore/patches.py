"""Compact mode's inverse transforms as matrices, measured on the decoder's own kernels.

A tile's *patch* is its pixels with the row above and the column to the left, 9×9. It is linear in
256 coefficients: those of the tile itself, then of the left, the upper and the diagonal one.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from dstr.core.compact.steps import FINEST
from dstr.core.frame import Frame
from dstr.core.header import Header
from dstr.images.arrays import to_pixels
from dstr.kernels.formats import GRAY
from dstr.kernels.packets.tiles import STORE_BIAS
from dstr.restore.stored import StoredTiles

Floats = NDArray[np.float32]

# Pixels are rounded, so each coefficient is tried at many sizes, in levels.
SIZES = np.arange(-465, 466, 30)


@cache
def patch_matrix(transform: str) -> Floats:
    """From 256 coefficients to 81 pixels."""
    reach = np.pad(_responses(transform), ((0, 0), (1, 0), (1, 0)))
    patches = [reach[:, top : top + 9, left : left + 9] for top in (0, 8) for left in (0, 8)]
    return np.reshape(patches, (256, 81))


def _responses(transform: str) -> Floats:
    """What each coefficient adds to the 16×16 pixels that start with its tile."""
    frame = Frame(16 * 64, 16 * len(SIZES), GRAY).allocate()
    header = Header(frame.width, frame.height, "compact", "grey")
    header.transform, header.settings = transform, FINEST
    tiles = StoredTiles(frame, header)
    tiles.planes[0][:] = STORE_BIAS
    alone = np.multiply.outer(16 * SIZES, np.eye(64, dtype=int).reshape(64, 8, 8))
    tiles.planes[0][1::2, 1::2] = STORE_BIAS + alone
    tiles.rebuild()

    pixels = to_pixels(frame).reshape(-1, 16, 64, 16).swapaxes(1, 2)
    sizes = SIZES[:, None, None, None] * (pixels % 255 != 0)  # a clipped pixel tells nothing
    return np.asarray((sizes * (pixels - 128.0)).sum(axis=0) / (sizes**2).sum(axis=0), np.float32)
