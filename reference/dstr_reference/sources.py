"""From the caller's array to the picture that is coded: a part of it, its grey, and no signs."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from dstr_reference.arrays import Pixels, nearest
from dstr_reference.colour import LUMA
from dstr_reference.options import Options

SIGNED_ZERO = 2**15


def select(pixels: ArrayLike, options: Options) -> Pixels:
    """Check the array, and take the options `signed`, `crop` and `chroma="4:0:0"`."""
    picture = np.asarray(pixels)
    deep = picture.dtype in (np.uint16, np.int16) and picture.ndim == 2
    plain = picture.dtype == np.uint8 and picture.ndim >= 2 and picture.shape[2:] in ((), (3,))
    if not (deep or plain):
        raise ValueError(
            f"pixels are {picture.dtype} {picture.shape}, "
            "not H×W or H×W×3 uint8, or H×W uint16 or int16"
        )
    if "signed" in options.given:
        if not deep:
            raise ValueError("signed=True needs 16-bit grey")
        picture = picture.view(np.int16) if options.flag("signed") else picture
    if "crop" in options.given:
        picture = _cropped(picture, options.given.pop("crop"))
    if options.given.get("chroma") == "4:0:0":
        del options.given["chroma"]
        if picture.ndim == 3:
            picture = nearest(picture @ LUMA).astype(np.uint8)
    return picture


def without_signs(pixels: Pixels) -> Pixels:
    return np.asarray(pixels.astype(int) + SIGNED_ZERO, np.uint16)


def with_signs(pixels: Pixels) -> Pixels:
    return np.asarray(pixels.astype(int) - SIGNED_ZERO, np.int16)


def _cropped(picture: Pixels, crop: object) -> Pixels:
    if isinstance(crop, tuple | list) and [isinstance(n, Integral) for n in crop] == 4 * [True]:
        x, y, width, height = crop
        if 0 <= x < x + width <= picture.shape[1] and 0 <= y < y + height <= len(picture):
            return picture[y : y + height, x : x + width]
    size = f"{picture.shape[1]}x{len(picture)}"
    raise ValueError(f"crop={crop!r} is no (x, y, width, height) within the {size} picture")
