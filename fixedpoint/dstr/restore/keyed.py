"""Enhance a keyed picture. The filter knows a key's noise, and not that of a sum of two streams."""

import numpy as np

from dstr.core.decoding import decode
from dstr.core.header import Header
from dstr.core.key.decoder import difference_frame
from dstr.core.key.match import read_match
from dstr.core.key.opening import Key
from dstr.core.key.prediction import Prediction
from dstr.images.arrays import to_pixels
from dstr.images.pixels import Pixels
from dstr.kernels.formats import GRAY, RGB888
from dstr.restore.enhance import enhance


def enhance_keyed(pixels: Pixels, header: Header, key: Key) -> Pixels:
    """The tiles that show the key unchanged get what the filter does to the key."""
    format, match = difference_frame(header).format, read_match(header)
    if format != (GRAY if key.header.colour == "grey" else RGB888):
        return pixels
    rows = key.rows(format, True, decode)
    rows.reserve(rows.height)
    rows.fetch(0, rows.height)

    def predicted() -> Pixels:
        prediction = Prediction(rows, match, header.width)
        lines = b"".join(bytes(prediction.row(y)) for y in range(header.height))
        return np.frombuffer(lines, np.uint8).reshape(pixels.shape)

    differs = np.atleast_3d(pixels != predicted()).any(axis=2)
    for axis, length in enumerate(differs.shape):
        tiles = np.logical_or.reduceat(differs, range(0, length, 8), axis)
        differs = tiles.take(np.arange(length) // 8, axis)
    to_pixels(rows)[:] = enhance(to_pixels(rows), key.header)
    enhanced = predicted().copy()
    enhanced[differs] = pixels[differs]
    return enhanced
