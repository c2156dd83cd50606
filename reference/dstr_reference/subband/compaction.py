"""How well a bank packs a picture's energy: the paper's gain, and Katto and Yasuda's."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from dstr_reference.arrays import FloatArray
from dstr_reference.subband.banks import BANKS, EXTENSIONS, TAPS, impulse_responses, split


def compaction_gain(
    picture: ArrayLike, bank: str, levels: int, extension: str = "symmetric"
) -> float:
    """The arithmetic mean of the bands' variances over their geometric mean, weighted by area.

    Each level's four variances are first scaled so that their mean is their parent's. The linear
    banks' high-pass taps are doubled, as they were for the published figures.
    """
    high_gain = 2 if bank in TAPS else 1
    scales = high_gain ** np.array([0, 2, 2, 4])
    parent, scaled = 1.0, []
    for variances in _variances(picture, bank, levels, extension):
        bands = variances * scales
        scaled.append(bands * parent / (bands.mean() or 1))
        parent = scaled[-1][0]
    return _over_geometric_mean(1, scaled)


def katto_yasuda_gain(
    picture: ArrayLike, bank: str, levels: int, extension: str = "symmetric"
) -> float:
    """The gain over PCM with fine quantizers and the best allocation, for a linear bank.

    It is the picture's variance over the geometric mean of the bands', each multiplied by the
    energy of its synthesis filter. MED2 is linear; MED4 and MED6 have no such filters.
    """
    weighted = []
    for level, variances in enumerate(_variances(picture, bank, levels, extension), 1):
        energies = _synthesis_energies(bank, level)
        weighted.append(variances * np.outer(energies, energies).ravel())
    return _over_geometric_mean(float(np.var(np.asarray(picture, float))), weighted)


def _variances(picture: ArrayLike, bank: str, levels: int, extension: str) -> Iterator[FloatArray]:
    """For each level, the variances of its low band and of its three details."""
    low = np.asarray(picture, float)
    if bank not in BANKS or extension not in EXTENSIONS:
        raise ValueError(f"the banks are {BANKS}, and the extensions {tuple(EXTENSIONS)}")
    if levels < 1 or low.ndim != 2 or min(low.shape) < 2 ** (levels + 1):
        raise ValueError(f"{levels} levels need a grey picture of {2 ** (levels + 1)} a side")
    for _ in range(levels):
        halves = split(low, bank, extension)
        bands = [band.T for half in halves for band in split(half.T, bank, extension)]
        yield np.array([band.var() for band in bands])
        low = bands[0]


def _over_geometric_mean(variance: float, levels: list[FloatArray]) -> float:
    """Of the low bands only the last counts. A band with no variance makes the gain infinite."""
    mean = levels[-1][0] ** (4.0 ** -len(levels))
    for level, bands in enumerate(levels, 1):
        mean *= np.prod(bands[1:] ** (4.0**-level))
    return float(variance / mean) if mean else float("inf")


def _synthesis_energies(bank: str, level: int) -> list[float]:
    """Of the low-pass and the high-pass filter that lead from `level` to the picture."""
    if bank not in (*TAPS, "med2"):
        raise ValueError(f"{bank} is not linear, so Katto and Yasuda's gain does not apply")
    linear_med2 = np.array([1.0]), np.array([-0.5, 1, -0.5])
    analysis = impulse_responses(bank) if bank in TAPS else linear_med2
    # Each synthesis filter is the other analysis filter with every second sign changed.
    high, low = (taps * (-1) ** np.arange(len(taps)) for taps in analysis)
    scale = 2 / abs(analysis[0].sum() * low.sum())
    energies = []
    for response in low * scale, high * scale:
        for _ in range(level - 1):
            response = np.convolve(np.kron(response, [1, 0]), low * scale)
        energies.append(float(response @ response))
    return energies
