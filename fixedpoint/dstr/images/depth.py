"""What Pillow does not tell about a file's samples: how many bits they have, and the low byte."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

_TIFF_BITS_PER_SAMPLE = 258
_JPEG2000_START = b"\xff\x4f\xff\x51"


def stored_bits(image: Any) -> int:
    """The bits of a sample in the file; 8 if the image is loaded and nothing is left to ask."""
    if image.format == "TIFF":
        return int(max(image.tag_v2.get(_TIFF_BITS_PER_SAMPLE, (1,))))
    if not getattr(image, "tile", None) or image.fp is None:
        return 8
    if image.format == "PPM":
        arguments = image.tile[0].args
        return int(arguments[1]).bit_length() if len(arguments) == 2 else 8
    position = image.fp.tell()
    image.fp.seek(0)
    head: bytes = image.fp.read(1 << 14)
    image.fp.seek(position)
    if image.format == "PNG":
        return head[24]
    if image.format == "SGI":
        return head[3] * 8
    if image.format == "JPEG2000" and _JPEG2000_START in head[:-42]:
        return (head[head.index(_JPEG2000_START) + 42] & 127) + 1
    if image.format == "AVIF" and b"pixi" in head[:-9]:
        return head[head.index(b"pixi") + 9]
    return 8


def png_words(image: Any) -> NDArray[np.uint16]:
    """All 16 bits of each channel of a colour or grey-and-alpha PNG that is not yet loaded."""
    layout = image.tile[0].args
    if layout == "LA;16B":
        return _unpacked_as(image, "RGBA").view(">u2").astype(np.uint16)
    high, low = (_unpacked_as(image, layout[:-1] + order) for order in "BL")
    return np.asarray(high.astype(np.uint16) << 8 | low, np.uint16)


def _unpacked_as(image: Any, layout: str) -> NDArray[np.uint8]:
    again = Image.open(image.fp)
    again.tile = [tile._replace(args=layout) for tile in again.tile]
    return np.array(again)
