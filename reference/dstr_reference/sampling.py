"""Code fewer pixels than the picture has, and make up the others when decoding."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage, signal

from dstr_reference.arrays import FloatArray, Pixels
from dstr_reference.container import Header
from dstr_reference.interpolation import enlarge, rounded_like
from dstr_reference.options import Options

# Within 0.1 dB of the thesis's order 40 on photographs, with 9 taps that are not zero against 21.
LOW_PASS: FloatArray = signal.firwin(15, 0.5, window=("kaiser", 2))
THRESHOLD = 25

# The ways that fit each sampling, the best first.
REBUILDS = {
    "orthogonal": ("horizontal", "nearest"),
    "zigzag": ("test-2", "test-1", "four", "horizontal", "vertical", "nearest"),
}

Neighbour = Callable[[int, int], FloatArray]  # the kept pixel so far right of each, and below it


def reduce(pixels: Pixels, sampling: str) -> Pixels:
    """The pixels to code."""
    if sampling == "half":
        smooth = pixels.astype(float)
        for axis in 0, 1:
            smooth = ndimage.convolve1d(smooth, LOW_PASS, axis, mode="nearest")
        return rounded_like(pixels, smooth[::2, ::2])
    height, width = pixels.shape[:2]
    y, x = np.ogrid[:height, :width:2]
    kept: Pixels = pixels[y, (x + (sampling == "zigzag") * y % 2).clip(max=width - 1)]
    return kept


def kept_shape(header: Header) -> tuple[int, int]:
    height = (header.height + 1) // 2 if header.sampling == "half" else header.height
    return height, (header.width + 1) // 2


def choose_rebuild(sampling: str, options: Options) -> str:
    return options.choice("rebuild", REBUILDS[sampling]) if sampling in REBUILDS else ""


def restore(kept: Pixels, header: Header, way: str) -> Pixels:
    """The picture at its full size."""
    if header.sampling == "half":
        return enlarge(kept, 2, "dstr", 16)[: header.height, : header.width]
    return rebuild(kept, header.width, header.sampling, way)


def rebuild(kept: Pixels, width: int, sampling: str, way: str) -> Pixels:
    """Fill in every second pixel of each row, one colour at a time."""
    last = len(kept) - 1
    y, x = np.ogrid[: len(kept), :width]

    def neighbour(right: int, down: int) -> FloatArray:
        mirrored = abs(last - abs(last - abs(y + down))).clip(max=last)
        return np.asarray(kept[mirrored, ((x + right) // 2).clip(0, kept.shape[1] - 1)], float)

    is_kept = (x + (sampling == "zigzag") * y) % 2 == 0
    is_kept = is_kept.reshape(is_kept.shape + (1,) * (kept.ndim - 2))
    return rounded_like(kept, np.where(is_kept, neighbour(0, 0), _estimate(neighbour, way)))


def _estimate(at: Neighbour, way: str) -> FloatArray:
    horizontal = (at(-1, 0) + at(1, 0)) / 2
    vertical = (at(0, -1) + at(0, 1)) / 2
    four = (horizontal + vertical) / 2
    plain = {"nearest": at(-1, 0), "horizontal": horizontal, "vertical": vertical, "four": four}
    if way in plain:
        return plain[way]
    centres = [(0, 0)] + ([(-1, -1), (1, -1), (-1, 1), (1, 1)] if way == "test-2" else [])
    across = sum(abs(at(x - 1, y) - at(x + 1, y)) > THRESHOLD for x, y in centres)
    down = sum(abs(at(x, y - 1) - at(x, y + 1)) > THRESHOLD for x, y in centres)
    return np.where(across > down, vertical, np.where(across < down, horizontal, four))
