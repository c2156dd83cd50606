"""Test pictures, made in integers so that every machine makes the same, in any camera format."""

import hashlib
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import dstr
from dstr.images.pixels import Pixels

Bytes: TypeAlias = NDArray[np.uint8]
Grid: TypeAlias = NDArray[Any]  # of 64-bit integers


def random_bytes(seed: str, count: int) -> bytes:
    return hashlib.shake_128(seed.encode()).digest(count)


def _noise(y: Grid, x: Grid, seed: str = "noise") -> Grid:
    shape = y.size, x.size, 3
    samples = np.frombuffer(random_bytes(seed, 2 * y.size * x.size * 3), "<u2")
    return samples.reshape(shape).astype(np.int64)


def _blurred_noise(y: Grid, x: Grid, spacing: int) -> Grid:
    """Noise on a coarse grid, joined by straight lines."""
    knots = _noise(np.arange(y.size // spacing + 2), np.arange(x.size // spacing + 2), f"{spacing}")
    (row, down), (column, across) = divmod(y[:, 0, 0], spacing), divmod(x, spacing)
    down, column = down[:, None, None], column[0, :, 0]
    rows = knots[row] * (spacing - down) + knots[row + 1] * down
    joined: Grid = rows[:, column] * (spacing - across) + rows[:, column + 1] * across
    return joined // spacing**2


def _scene(y: Grid, x: Grid) -> Grid:
    """Like a photograph: smooth colour, a disc and a slope with sharp edges, and some texture."""
    disc = (2 * x - x.size) ** 2 + (2 * y - y.size) ** 2 < x.size * y.size // 2
    slope = 3 * x + 2 * y > 2 * x.size + y.size
    texture = _blurred_noise(y, x, 5) // 5 + slope * _blurred_noise(y, x, 2) // 6
    light = (texture + _noise(y, x) // 40)[..., :1]
    scene: Grid = _blurred_noise(y, x, 23) // 3 + light + disc * np.array([17000, 13000, 6000])
    return scene


def _photograph(y: Grid, x: Grid) -> Grid:
    """scikit-image's astronaut, where that is installed."""
    if not find_spec("skimage"):
        return _scene(y, x)
    from skimage.data import astronaut

    return _deep(astronaut()[80 : 80 + y.size, 160 : 160 + x.size])


# Each takes a column of row numbers and a row of column numbers, and gives 16-bit RGB.
_FULL = 0xFFFF
_PICTURES: dict[str, Callable[[Grid, Grid], Grid | int]] = {
    "photograph": _photograph,
    "scene": _scene,
    # A thermal frame with a row of telemetry and a line of dead pixels.
    "faulty": lambda y, x: np.where(y, (_scene(y, x) // 60 + 29000) * (x + y != 20), _noise(y, x)),
    "noise": _noise,
    "speckle": lambda y, x: (_noise(y, x) & 1) * _FULL,
    "black": lambda y, x: 0,
    "white": lambda y, x: _FULL,
    "chequers": lambda y, x: (x + y & 1) * _FULL,
    "squares": lambda y, x: ((x >> 3) + (y >> 3) & 1) * _FULL,
    "lattice": lambda y, x: np.minimum(x & 15, y & 15).clip(0, 1) * _FULL,  # dark edges, lit tiles
    "dots": lambda y, x: ((x | y) & 7 == 0) * _FULL,  # the tiles' corners alone
    "bars": lambda y, x: ((x // 3 + y // 5) >> np.arange(3) & 1) * _FULL,  # the 8 pure colours
}


@cache
def synthetic(name: str, width: int, height: int, format: int) -> Bytes:
    y, x = np.arange(height).reshape(-1, 1, 1), np.arange(width).reshape(1, -1, 1)
    rgb = np.broadcast_to(_PICTURES[name](y, x), (height, width, 3))
    return in_format(rgb.astype(np.uint16), format)


def _deep(pixels: Pixels) -> Grid:
    return pixels.astype(np.int64) * (257 if pixels.dtype == np.uint8 else 1)


def in_format(pixels: Pixels, format: int) -> Bytes:
    """Any picture as a camera's frame, H×W×bytes. The greys are the green channel."""
    deep = np.broadcast_to(np.atleast_3d(_deep(pixels)), (*pixels.shape[:2], 3))
    rgb = (deep >> 8).astype(np.uint8)
    if format in (dstr.RGB888, dstr.BGR888):
        return np.ascontiguousarray(rgb if format == dstr.RGB888 else rgb[..., ::-1])
    if format == dstr.GRAY:
        return np.ascontiguousarray(rgb[..., 1:2])
    if format == dstr.GRAY16:
        words = deep[..., 1]
    elif format in (dstr.RGB565_BE, dstr.RGB565_LE):
        words = deep[..., 0] >> 11 << 11 | deep[..., 1] >> 10 << 5 | deep[..., 2] >> 11
    else:
        luma, chroma, cr = np.moveaxis(np.array(Image.fromarray(rgb).convert("YCbCr"), int), 2, 0)
        chroma[:, 1::2] = cr[:, ::2]
        words = chroma << 8 | luma
    order = ">u2" if format in (dstr.RGB565_BE, dstr.UYVY) else "<u2"
    return words.astype(order)[..., None].view(np.uint8)
