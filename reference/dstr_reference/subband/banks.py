"""The five filter banks, as the paper gives them: taps and medians.

Each splits a plane along its rows into a low half and a high half.
"""

import numpy as np
from scipy.ndimage import correlate1d

from dstr_reference.arrays import FloatArray

# Low-pass and high-pass analysis taps, from the centre out.
TAPS = {
    "9/7": (
        (0.852699, 0.377402, -0.110624, -0.023849, 0.037828),
        (0.788486, -0.418092, -0.040689, 0.064539),
    ),
    "5/3": ((0.75, 0.25, -0.125), (0.5, -0.25)),
}

# The kept samples around an odd one, as (rows down, kept samples on from its left neighbour).
WINDOWS = {
    "med2": [(0, 0), (0, 1)],
    "med4": [(0, -1), (0, 0), (0, 1), (0, 2)],
    "med6": [(down, on) for down in (-1, 0, 1) for on in (0, 1)],
}

BANKS = (*TAPS, *WINDOWS)
EXTENSIONS = {"symmetric": "mirror", "circular": "wrap"}


def impulse_responses(bank: str) -> tuple[FloatArray, FloatArray]:
    """A linear bank's low-pass and high-pass analysis filters, whole."""
    low, high = (np.array([*taps[:0:-1], *taps]) for taps in TAPS[bank])
    return low, high


def median_of_kept(
    kept: FloatArray, count: int, bank: str, extension: str = "symmetric"
) -> FloatArray:
    """The prediction of the first `count` odd samples of each row. Edges repeat, or wrap."""
    padded = np.pad(kept, 2, "wrap" if extension == "circular" else "edge")
    window = [padded[2 + down :, 2 + on :][: len(kept), :count] for down, on in WINDOWS[bank]]
    return np.asarray(np.median(window, axis=0))


def split(plane: FloatArray, bank: str, extension: str) -> tuple[FloatArray, FloatArray]:
    if bank in WINDOWS:
        kept, odd = plane[:, ::2], plane[:, 1::2]
        return kept, odd - median_of_kept(kept, odd.shape[1], bank, extension)
    low, high = (
        correlate1d(plane, taps, mode=EXTENSIONS[extension]) for taps in impulse_responses(bank)
    )
    return low[:, ::2], high[:, 1::2]
