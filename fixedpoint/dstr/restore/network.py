"""The learned filter's network, in NumPy: a U-Net of residual blocks at three scales.

Pictures are row × column × channel. The weights are `dstr train`'s, in PyTorch's order of axes.
"""

from functools import cache
from importlib.resources import files
from typing import IO

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dstr.restore.evidence import GUESS, UNIT, Evidence
from dstr.restore.patches import Floats
from dstr.restore.smoothing import COSINES

BAND_VALUES = 16_000  # convolved at once; nine copies of them stay in the cache


class Network:
    def __init__(self, file: IO[bytes]) -> None:
        with np.load(file, allow_pickle=False) as arrays:
            self.weights: dict[str, Floats] = {
                name.removesuffix(".weight"): _for_products(arrays[name]) for name in arrays
            }

    def corrections(self, evidence: Evidence) -> Floats:
        """What to add to Y, Cb and Cr, in levels."""
        planes, spectra, traits, scales = evidence
        weights = self.weights

        def block(n: int, x: Floats) -> Floats:
            name = f"blocks.{n}"
            hidden = _convolve(x, weights[f"{name}.first"])
            hidden += weights[f"{name}.traits"] @ traits + weights[f"{name}.traits.bias"]
            x += _convolve(np.maximum(hidden, 0, out=hidden), weights[f"{name}.second"])
            return x

        units = planes.shape[0] // UNIT, planes.shape[1] // UNIT
        places = np.tile(weights["places"] @ traits, (*units, 1))
        fine = block(0, _convolve(_fold(planes), weights["stem"]) + places)
        middle = block(1, _halve(fine, weights["to_middle"]))
        coarse = block(2, _halve(middle, weights["to_coarse"]) + _mix(spectra, weights["spectra"]))
        middle = block(4, block(3, middle + _unfold(_mix(coarse, weights["from_coarse"]))))
        fine = block(5, fine + _unfold(_mix(middle, weights["from_middle"])))
        answer = _unfold(_convolve(fine, weights["head"]))
        change = answer[..., :3] + (1 + answer[..., 3:]) * planes[..., GUESS : GUESS + 3]

        # A coefficient that was sent is known better than one that was dropped.
        doubted = _mix(_fold(change[..., :1], 8), COSINES.T) * spectra * (traits @ weights["doubt"])
        change[..., :1] += _unfold(_mix(doubted, COSINES), 8)
        return change * scales


@cache
def shipped() -> Network:
    with files(__package__).joinpath("weights.npz").open("rb") as file:
        return Network(file)


def _for_products(weights: Floats) -> Floats:
    """A convolution's become row × column × in × out."""
    return np.ascontiguousarray(
        weights.transpose(2, 3, 1, 0) if weights.ndim == 4 else weights, np.float32
    )


def _convolve(x: Floats, weights: Floats) -> Floats:
    """3×3, with zeros around: each place's nine neighbours in a row, times a matrix."""
    rows, columns, channels = x.shape
    padded = np.zeros((rows + 2, (columns + 2) * channels), np.float32)
    padded[1:-1, channels:-channels] = x.reshape(rows, -1)
    neighbours = sliding_window_view(padded, (3, 3 * channels))[:, ::channels]
    result = np.empty((rows, columns, weights.shape[-1]), np.float32)
    band = 1 + BAND_VALUES // (columns * channels)
    for top in range(0, rows, band):
        lined_up = neighbours[top : top + band].reshape(-1, columns, 9 * channels)
        result[top : top + band] = _mix(lined_up, weights)
    return result


def _halve(x: Floats, weights: Floats) -> Floats:
    """2×2, at every second place."""
    return _mix(_fold(x), weights.transpose(2, 0, 1, 3))


def _mix(x: Floats, weights: Floats) -> Floats:
    """The same linear map at every place."""
    rows, columns, channels = x.shape
    return (x.reshape(-1, channels) @ weights.reshape(channels, -1)).reshape(rows, columns, -1)


def _fold(x: Floats, side: int = 2) -> Floats:
    """Smaller by `side` each way, with each channel's square of values as that many channels."""
    rows, columns = x.shape[0] // side, x.shape[1] // side
    squares = x.reshape(rows, side, columns, side, -1).transpose(0, 2, 4, 1, 3)
    return squares.reshape(rows, columns, -1)


def _unfold(x: Floats, side: int = 2) -> Floats:
    rows, columns, _ = x.shape
    squares = x.reshape(rows, columns, -1, side, side).transpose(0, 3, 1, 4, 2)
    return squares.reshape(side * rows, side * columns, -1)
