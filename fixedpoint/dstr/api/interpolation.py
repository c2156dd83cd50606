"""Enlarge arrays by transform."""

import numpy as np

from dstr.core.reading import MAX_PIXELS
from dstr.images.arrays import to_frame, to_pixels
from dstr.images.pixels import Pixels


def enlarge(
    pixels: object,
    factor: int = 2,
    method: str = "dstr",
    *,
    block: int | None = None,
    format: int | None = None,
    max_pixels: int | None = None,
) -> Pixels:
    """Whatever `encode` takes, `factor` times as wide and as high.

    `method` is "dstr", "dct-i", "dct-fft" or "dctd", on blocks of 2 to 64 pixels, by default 16.
    Pixel (y, x) lands unchanged on (factor·y, factor·x).
    """
    from dstr.core.interpolation import enlarging

    limit = MAX_PIXELS if max_pixels is None else max_pixels
    given = {"factor": factor, "method": method, "block": block, "max_pixels": limit}
    options = {k: v.item() if isinstance(v, np.generic) else v for k, v in given.items()}
    source = to_frame(pixels, format, 0x3FFFFFFF)  # the limit is for the result
    return to_pixels(enlarging.enlarge(source, options))
