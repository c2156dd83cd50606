"""How near a decoded picture is to its source."""

import numpy as np
from numpy.typing import ArrayLike


def psnr(source: ArrayLike, decoded: ArrayLike, peak: int = 255) -> float:
    """In dB, over all samples; infinite for equal pictures."""
    error = np.mean((np.asarray(source, float) - np.asarray(decoded, float)) ** 2)
    return float(10 * np.log10(peak**2 / error)) if error else float("inf")
