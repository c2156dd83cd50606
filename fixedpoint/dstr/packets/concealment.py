"""Make up lost tiles from their surroundings. This is no part of the format."""

import numpy as np
from numpy.typing import NDArray

from dstr.kernels.packets.tiles import STORE_BIAS


def conceal(tiles: NDArray[np.uint16], transform: str) -> None:
    """Fill in the tiles of one plane, [row + 1, column + 1, v, u], that are 0."""
    lost = tiles[..., 0, 0] == 0
    tiles[lost] = STORE_BIAS
    if not lost.all():
        tiles[lost, 0, 0] = tiles[~lost, 0, 0].mean()
