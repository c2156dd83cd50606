"""What Pillow does not tell about a file's samples: their bits, their sign and the low byte."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

_TIFF_BITS_PER_SAMPLE = 258
TIFF_SAMPLE_FORMAT = 339
TIFF_UNSIGNED, TIFF_SIGNED, TIFF_FLOAT = 1, 2, 3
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


def is_signed(image: Any) -> bool:
    """Whether the file says that its samples have signs, though none may be negative."""
    if image.format == "TIFF":
        return TIFF_SIGNED in image.tag_v2.get(TIFF_SAMPLE_FORMAT, ())
    return image.mode == "I" and image.info.get("signed") is True  # as `dstr.pillow` opens them


def whole_numbers(image: Any, bits: int) -> NDArray[Any]:
    """A grey image's samples as the file has them, where Pillow's modes would change them."""
    if image.format != "TIFF":
        return np.asarray(image)
    for n, tile in enumerate(image.tile):
        if tile.codec_name == "libtiff" and tile.args[0].endswith("BS"):
            # libtiff has already put the bytes in this machine's order.
            image.tile[n] = tile._replace(args=(tile.args[0][:-2] + "NS", *tile.args[1:]))
    values = np.asarray(image)
    if is_signed(image):
        return values.view(np.int8) if bits == 8 else values
    return values.view(np.uint32) if bits == 32 else values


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
