"""What a PNG with no colour profile says of its colours, where that is far from sRGB."""

import struct
from typing import Any

import numpy as np

_GAMMAS = 1 / 2.5, 1 / 1.95  # sRGB is about 1 / 2.2
_SRGB_POINTS = 0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06  # white, red, green and blue
_POINT_TOLERANCE = 0.025
# The code points of ITU-T H.273. "Unspecified" is 2 in both.
_NEAR_PRIMARIES = 1, 2, 5, 6, 7
_NEAR_TRANSFERS = 1, 2, 4, 6, 13, 14, 15


def unlike_srgb(image: Any) -> str | None:
    """The chunk that says so, in words. Of several, the one that a viewer would follow."""
    if image.info.get("icc_profile"):
        return None
    if len(points := _chunk(image, b"cICP")) == 4:
        primaries, transfer, _, full_range = points
        if primaries in _NEAR_PRIMARIES and transfer in _NEAR_TRANSFERS and full_range:
            return None
        span = "full" if full_range else "narrow"
        return f"cICP chunk (primaries {primaries}, transfer {transfer}, {span} range)"
    if "srgb" in image.info:
        return None
    gamma = image.info.get("gamma")
    if isinstance(gamma, float) and gamma and not _GAMMAS[0] <= gamma <= _GAMMAS[1]:
        return f"gAMA chunk (gamma {1 / gamma:.2g})"
    given = image.info.get("chromaticity")
    if isinstance(given, tuple) and len(given) == len(_SRGB_POINTS):
        return None if np.allclose(given, _SRGB_POINTS, 0, _POINT_TOLERANCE) else "cHRM chunk"
    return None


def _chunk(image: Any, wanted: bytes) -> bytes:
    """The start of a chunk that Pillow passes over, while the file is still open."""
    if image.fp is None:
        return b""
    position, found = image.fp.tell(), b""
    image.fp.seek(8)
    while len(head := image.fp.read(8)) == 8 and head[4:] != b"IDAT":
        length, name = struct.unpack(">I4s", head)
        if name == wanted:
            found = image.fp.read(min(length, 64))
            break
        image.fp.seek(length + 4, 1)
    image.fp.seek(position)
    return found
