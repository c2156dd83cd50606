"""IEEE 1180's test of an inverse DCT, for any inverse transform.

Random samples are transformed in floats and their coefficients rounded; then the shipped kernel
and the reference invert them, and the whole pixels are compared. It is adapted in three ways:

- The samples have 8 bits and not 9, so the standard's ranges are halved.
- The blocks make up one picture, since DSTr's and LOT's tiles lean on their neighbours.
- A sample that lies exactly midway, as many of Hadamard's and the DST's do, may round either way.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from dstr_reference.arrays import FloatArray, IntArray, nearest

# From a plane, by way of its rounded coefficients, to the exact and the integer inverse.
BothWays = Callable[[FloatArray], tuple[FloatArray, IntArray]]

TILES_A_SIDE = 100  # the standard's 10,000 blocks
RANGES = ((-128, 127), (-5, 5), (-150, 150))
LIMITS = {
    "peak error": 1,
    "peak mean square error": 0.06,
    "overall mean square error": 0.02,
    "peak mean error": 0.015,
    "overall mean error": 0.0015,
    "error on zeros": 0,
}


@dataclass(frozen=True)
class Figure:
    """The worst of one measure, over the standard's ranges and both signs."""

    transform: str
    block: int
    measure: str
    value: float
    limit: float

    @property
    def holds(self) -> bool:
        return self.value <= self.limit


def figures(transform: str, block: int, both_ways: BothWays) -> Iterator[Figure]:
    def errors(samples: IntArray) -> IntArray:
        """By row of tiles, row within them, column of tiles and column within them."""
        exact, found = both_ways(samples.astype(float) + 128)
        exact = exact.clip(0, 255)
        gaps = np.where(np.abs(found - exact) < 0.5 + 1e-9, 0, found - nearest(exact))
        return gaps.reshape(len(gaps) // block, block, -1, block)

    trials = []
    for lowest, highest in RANGES:
        shape = 2 * (TILES_A_SIDE * block,)
        samples = np.random.default_rng(1180).integers(lowest, highest + 1, shape)
        trials += [_measures(errors(samples)), _measures(errors(-samples))]
    on_zeros = np.abs(errors(np.zeros((3 * block, 3 * block), np.int64))).max()
    values = [*np.max(trials, axis=0), on_zeros]
    for (measure, limit), value in zip(LIMITS.items(), values, strict=True):
        yield Figure(transform, block, measure, float(value), limit)


def _measures(errors: IntArray) -> list[float]:
    squares, means = np.mean(errors**2, axis=(0, 2)), np.mean(errors, axis=(0, 2))
    return [
        np.abs(errors).max(),
        squares.max(),
        squares.mean(),
        np.abs(means).max(),
        abs(means.mean()),
    ]
