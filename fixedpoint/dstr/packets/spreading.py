"""Fill the gaps in a grid smoothly, however wide they are."""

import numpy as np
from numpy.typing import NDArray

SWEEPS = 8


def spread(values: NDArray[np.float32], known: NDArray[np.bool_]) -> NDArray[np.float32]:
    """Each unknown cell becomes about the mean of its neighbours. With none known, all are 0.

    `values` is rows × columns, and may have further axes. A grid of half the size gives the start.
    """
    if known.all() or not known.any():
        return values * known.all()
    rows, columns = known.shape
    further = ((0, 0),) * (values.ndim - 2)
    weights = known.reshape(rows, columns, *(1,) * len(further))

    def halved(grid: NDArray[np.float32]) -> NDArray[np.float32]:
        even = np.pad(grid, ((0, rows % 2), (0, columns % 2), *further))
        return even[::2, ::2] + even[::2, 1::2] + even[1::2, ::2] + even[1::2, 1::2]

    counts = halved(weights.astype(np.float32))
    coarse = spread(halved(values * weights) / counts.clip(1), counts.reshape(counts.shape[:2]) > 0)
    filled = np.where(weights, values, coarse.repeat(2, 0).repeat(2, 1)[:rows, :columns])
    for _ in range(SWEEPS):
        near = np.pad(filled, ((1, 1), (1, 1), *further), mode="edge")
        around = near[:-2, 1:-1] + near[2:, 1:-1] + near[1:-1, :-2] + near[1:-1, 2:]
        filled = np.where(weights, values, (around + filled) / 5)
    return filled
