"""The array types, and the one way that floats become whole numbers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
Pixels = NDArray[np.uint8] | NDArray[np.uint16] | NDArray[np.int16]


def nearest(values: ArrayLike) -> IntArray:
    """Round, with halves going up."""
    return np.asarray(np.floor(np.asarray(values, float) + 0.5), np.int64)
