"""Encode, decode and describe whole files."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Any, TypedDict, Unpack, overload

import numpy as np

from dstr.core import decoding, encoding, reading
from dstr.core.errors import DecodeError
from dstr.core.frame import Frame
from dstr.core.header import Header
from dstr.core.key.decoder import take_key
from dstr.core.options import Options
from dstr.images.arrays import to_frame, to_pixels
from dstr.images.pixels import Pixels
from dstr.kernels.checksum import CRC_BYTES
from dstr.kernels.formats import GRAY, JPEG
from dstr.restore.enhance import enhance
from dstr.restore.keyed import enhance_keyed
from dstr.runtime import Bytes, Table, as_bytes

Size = tuple[int, int]


class EncodeOptions(TypedDict, total=False):
    """docs/api.md explains each. None stands for the default."""

    mode: str | None
    transform: str | None
    quality: int | None
    bpp: float | None
    max_bytes: int | None
    lossless: bool | None
    max_error: int | None
    signed: bool | None
    crop: tuple[int, int, int, int] | None
    chroma: str | None
    sampling: str | None
    tables: Any
    key: Table | None
    block: int | None
    quantizer: str | None
    classes: int | None
    classifier: str | None
    allocation: str | None
    progressive: bool | None
    levels: int | None
    perceptual: bool | None
    max_pixels: int | None


class DecodeOptions(TypedDict, total=False):
    enhance: bool | None
    partial: bool | None
    keep: int | None
    rebuild: str | None
    key: Table | None
    tables: Any
    max_pixels: int | None


class Info(dict[str, Any]):
    """What a header says. `info.width` is `info["width"]`."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]


@overload
def encode(
    pixels: object,
    *,
    format: int | None = None,
    size: Size | None = None,
    out: None = None,
    **options: Unpack[EncodeOptions],
) -> bytes: ...
@overload
def encode(
    pixels: object,
    *,
    format: int | None = None,
    size: Size | None = None,
    out: Bytes,
    **options: Unpack[EncodeOptions],
) -> memoryview: ...
def encode(
    pixels: object,
    *,
    format: int | None = None,
    size: Size | None = None,
    out: Bytes | None = None,
    **options: Unpack[EncodeOptions],
) -> bytes | memoryview:
    """Encode H×W or H×W×3 uint8, H×W uint16 or int16, or a Pillow image.

    With `format`, `pixels` is a camera's frame as H×W×bytes uint8; with `size` too, or as a JPEG,
    it may be a buffer or a file. With `out`, the result is the part of that buffer that was used.
    """
    checked = host_options({**options, "out": out})
    data = encoding.encode(source_of(pixels, format, size, checked), checked.given)
    return bytes(data) if out is None else memoryview(data)


def source_of(pixels: object, format: int | None, size: Size | None, options: Options) -> Frame:
    limit = reading.pixel_limit(options)
    if size is None and format != JPEG:
        return to_frame(pixels, format, limit)
    if size is not None and (np.shape(size) != (2,) or min(size) < 1):
        raise ValueError(f"size={size!r} is no width and height")
    width, height = map(_plain, (0, 0) if size is None else size)
    frame = encoding.open_frame(pixels, width, height, format or GRAY, None, options.given)
    if frame.width * frame.height > limit:
        raise ValueError(
            f"the picture has {frame.width}x{frame.height} pixels, more than the limit of {limit}; "
            "raise max_pixels to allow it"
        )
    return frame


def decode(data: Table, *, format: int | None = None, **options: Unpack[DecodeOptions]) -> Pixels:
    """Decode to an array shaped as the one encoded, or with `format`, to a display's frame."""
    data = as_bytes(data)
    for file in _without_padding(data):
        with suppress(DecodeError):
            return _decode(file, format, {**options, "partial": None})
    return _decode(data, format, options)


def _without_padding(data: memoryview) -> list[memoryview]:
    """Where a sealed file may end, if zeros follow it. They could be a part of its checksum too."""
    header = reading.read_header(data)
    if data[-1] or header.mode == "fixed" or not reading.is_sealed(data, header):
        return []
    end = len(bytes(data).rstrip(b"\0"))
    shorter = [data[:n] for n in range(end, min(end + CRC_BYTES, len(data)))]
    return [data, *shorter] if len(data) < end + CRC_BYTES else shorter


def _decode(data: memoryview, format: int | None, options: Any) -> Pixels:
    checked = host_options(options)
    header = reading.read_header(data)
    frame = reading.target_frame(header, checked, format)
    finish = finishing(header, checked, format)
    return finish(to_pixels(decoding.decode(data, header, frame, checked)))


def info(data: Table) -> Info:
    """Width, height, mode and the mode's settings, from the header alone."""
    header = reading.read_header(as_bytes(data))
    settings = import_module(f"dstr.core.{header.mode}.decoder").describe(header)
    return Info(reading.summary(header) | settings)


def finishing(header: Header, options: Options, format: int | None) -> Callable[..., Pixels]:
    """Take the `enhance` option, and give what is then left to do to the decoded pixels."""
    if not options.flag("enhance"):
        return lambda pixels, lost=None: pixels
    if header.mode != "compact":
        raise ValueError(f"enhance=True applies to compact mode, and this file is {header.mode}")
    if format is not None:
        raise ValueError("enhance=True gives grey or RGB arrays; leave out format")
    if header.key:
        return partial(enhance_keyed, header=header, key=take_key(header, Options(options.given)))
    return partial(enhance, header=header)


def host_options(given: Any) -> Options:
    """Options as `dstr.core` takes them, with NumPy's scalars made Python's."""
    return Options({name: _plain(value) for name, value in given.items()})


def _plain(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return tuple(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value
