"""Read a camera's frame from a file that holds nothing but its bytes."""

from math import isqrt

import numpy as np

from dstr.core.frame import FORMATS, PIXEL_BYTES, Frame
from dstr.images.arrays import to_pixels
from dstr.images.pixels import Pixels

FORMAT_NAMES = tuple(name.lower() for name in FORMATS)


def parse_dump(data: bytes, width: int, height: int, format: int, stride: int | None) -> Pixels:
    """The array that `dstr.encode` takes with this `format`. The last row may lack its padding."""
    padded = Frame(width, height, format, stride)
    needed = padded.stride * height
    if not needed - padded.stride + padded.row_bytes <= len(data) <= needed:
        raise ValueError(
            f"the dump has {len(data)} bytes, but {width}x{height} {FORMAT_NAMES[format]} needs "
            f"{needed}; {_what_fits(len(data), width, height, format)}"
        )
    rows = np.frombuffer(data.ljust(needed), np.uint8).reshape(height, padded.stride)
    packed = bytearray(rows[:, : padded.row_bytes].tobytes())
    return to_pixels(Frame(width, height, format).hold(packed))


def _what_fits(length: int, width: int, height: int, format: int) -> str:
    """Other formats at this size, other sizes in this format, and padded rows."""
    fits = []
    formats = zip(FORMAT_NAMES, PIXEL_BYTES, strict=True)
    if names := [name for name, size in formats if size * width * height == length]:
        fits.append(f"--format {' or '.join(names)}")
    area, rest = divmod(length, PIXEL_BYTES[format])
    if area and not rest:
        sizes = [(area // rows, rows) for rows in range(1, isqrt(area) + 1) if area % rows == 0]
        likely = [size for size in sizes if size[0] <= 2 * size[1]]
        likely.sort(key=lambda size: abs(size[0] / size[1] - 4 / 3))
        if area % width == 0:
            likely.insert(min(1, len(likely)), (width, area // width))
        if likely:
            fits.append("--raw " + " or ".join(f"{w}x{h}" for w, h in dict.fromkeys(likely[:4])))
    if length % height == 0 and length // height > width * PIXEL_BYTES[format]:
        fits.append(f"--stride {length // height}")
    if not fits:
        return "no likely size fits: is it cut short, or has it a header?"
    return "it would fit " + ", or ".join(fits)
