"""Read a camera's frame from a file that holds nothing but its bytes."""

import warnings
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from dstr.core.frame import Frame
from dstr.images import Notice
from dstr.images.arrays import to_pixels
from dstr.images.pixels import Pixels
from dstr.kernels.formats import FORMATS, GRAY, GRAY16, PIXEL_BYTES, UYVY, YUYV

FORMAT_NAMES = tuple(name.lower() for name in FORMATS[: UYVY + 1])

# The host reads more layouts, by rearranging them into one of the codec's.
# Packed ones: that format, and where each of its bytes is found.
_REORDERED = {
    "gray16_be": (GRAY16, (1, 0)),
    "yvyu": (YUYV, (0, 3, 2, 1)),
    "vyuy": (YUYV, (1, 2, 3, 0)),
}
# Planar ones: the rows that share chroma, whether Cb and Cr alternate, and whether Cr is first.
_PLANAR = {
    "i420": (2, False, False),
    "yv12": (2, False, True),
    "nv12": (2, True, False),
    "nv21": (2, True, True),
    "i422": (1, False, False),
    "nv16": (1, True, False),
}
DUMP_NAMES = (*FORMAT_NAMES, *_REORDERED, *_PLANAR)
_ALIGNED_ROWS = 16  # video hardware pads a frame's height to a multiple of this


def codec_format(format: int) -> int:
    """The format of the array that a dump gives. `format` is a place in DUMP_NAMES."""
    name = DUMP_NAMES[format]
    return YUYV if name in _PLANAR else _REORDERED[name][0] if name in _REORDERED else format


def parse_dump(data: bytes, width: int, height: int, format: int, stride: int | None) -> Pixels:
    """The array that `dstr.encode` takes with `codec_format(format)`.

    A planar dump's `stride` is its luma's. The last row of a packed one may lack its padding.
    """
    name = DUMP_NAMES[format]
    if codec_format(format) >= YUYV and width % 2:
        raise ValueError(f"{name.upper()} needs an even width, not {width}")
    first_plane = Frame(width, height, GRAY if name in _PLANAR else codec_format(format), stride)
    stride = first_plane.stride
    if name in _PLANAR and not _PLANAR[name][1] and stride % 2:
        raise ValueError(f"{name.upper()} needs an even stride, not {stride}")
    slack = 0 if name in _PLANAR else stride - first_plane.row_bytes
    for held in height, height + -height % _ALIGNED_ROWS:
        if 0 <= _length(name, stride, held) - len(data) <= slack:
            break
    else:
        raise ValueError(
            f"the dump has {len(data)} bytes, but {width}x{height} {name} needs "
            f"{_length(name, stride, height)}; {_what_fits(len(data), width, height, name)}"
        )
    if held > height:
        text = f"the dump has {held} rows; those after the first {height} are taken for padding"
        warnings.warn(text, Notice, stacklevel=2)
    rows = np.frombuffer(data.ljust(_length(name, stride, held)), np.uint8).reshape(-1, stride)
    packed = rows[:height, : first_plane.row_bytes]
    if name in _PLANAR:
        packed = np.dstack([packed, _chroma(rows[held:], name)[:height, :width]])
    elif name in _REORDERED:
        order = _REORDERED[name][1]
        packed = packed.reshape(-1, len(order))[:, order]
    return to_pixels(Frame(width, height, codec_format(format)).hold(bytearray(packed.tobytes())))


def _length(name: str, stride: int, rows: int) -> int:
    return stride * (rows + (-(-rows // _PLANAR[name][0]) if name in _PLANAR else 0))


def _chroma(rows: NDArray[np.uint8], name: str) -> NDArray[np.uint8]:
    """Cb and Cr in turn, a row of them for each row of luma."""
    shared, alternating, cr_first = _PLANAR[name]
    if alternating:
        pairs = rows[:, : rows.shape[1] & -2].reshape(len(rows), -1, 2)
    else:
        pairs = np.moveaxis(rows.reshape(2, len(rows), -1), 0, 2)
    return pairs[..., :: -1 if cr_first else 1].reshape(len(rows), -1).repeat(shared, axis=0)


def _sample_bytes(name: str) -> int:
    """Of a pixel in the first plane."""
    return 1 if name in _PLANAR else PIXEL_BYTES[codec_format(DUMP_NAMES.index(name))]


def _what_fits(length: int, width: int, height: int, name: str) -> str:
    """Other formats at this size, other sizes in this format, and padded rows."""
    fits = []
    if names := [n for n in DUMP_NAMES if _length(n, width * _sample_bytes(n), height) == length]:
        fits.append(f"--format {' or '.join(names)}")
    area, rest = divmod(2 * length, _length(name, _sample_bytes(name), 2))
    if area and not rest:
        sizes = [(area // rows, rows) for rows in range(1, isqrt(area) + 1) if area % rows == 0]
        likely = [size for size in sizes if size[0] <= 2 * size[1]]
        likely.sort(key=lambda size: abs(size[0] / size[1] - 4 / 3))
        if area % width == 0:
            likely.insert(min(1, len(likely)), (width, area // width))
        if likely:
            fits.append("--raw " + " or ".join(f"{w}x{h}" for w, h in dict.fromkeys(likely[:4])))
    for held in dict.fromkeys((height, height + -height % _ALIGNED_ROWS)):
        stride, rest = divmod(length, _length(name, 1, held))
        if not rest and stride > width * _sample_bytes(name):
            fits.append(f"--stride {stride}")
    if not fits:
        return "no likely size fits: is it cut short, or has it a header?"
    return "it would fit " + ", or ".join(fits)
