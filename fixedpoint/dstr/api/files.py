"""Encode, decode and describe whole files."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, TypedDict, Unpack

import numpy as np

from dstr.core import decoding, encoding, reading
from dstr.core.header import Header
from dstr.core.options import Options
from dstr.images.arrays import to_frame, to_pixels
from dstr.images.pixels import Pixels
from dstr.restore.enhance import enhance
from dstr.runtime import Table, as_bytes


class EncodeOptions(TypedDict, total=False):
    """docs/api.md explains each. None stands for the default."""

    mode: str | None
    transform: str | None
    quality: int | None
    bpp: float | None
    max_bytes: int | None
    lossless: bool | None
    chroma: str | None
    sampling: str | None
    tables: Any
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
    tables: Any
    max_pixels: int | None


class Info(dict[str, Any]):
    """What a header says. `info.width` is `info["width"]`."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]


def encode(pixels: object, *, format: int | None = None, **options: Unpack[EncodeOptions]) -> bytes:
    """Encode H×W or H×W×3 uint8, H×W uint16, or a Pillow image.

    With `format`, `pixels` is a camera's frame as H×W×bytes uint8.
    """
    checked = host_options(options)
    limit = reading.pixel_limit(checked)
    return bytes(encoding.encode(to_frame(pixels, format, limit), checked.given))


def decode(data: Table, *, format: int | None = None, **options: Unpack[DecodeOptions]) -> Pixels:
    """Decode to an array shaped as the one encoded, or with `format`, to a display's frame."""
    data = as_bytes(data)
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


def finishing(header: Header, options: Options, format: int | None) -> Callable[[Pixels], Pixels]:
    """Take the `enhance` option, and give what is then left to do to the decoded pixels."""
    if not options.flag("enhance"):
        return lambda pixels: pixels
    if header.mode != "compact":
        raise ValueError(f"enhance=True applies to compact mode, and this file is {header.mode}")
    if format is not None:
        raise ValueError("enhance=True gives grey or RGB arrays; leave out format")
    return partial(enhance, header=header)


def host_options(given: Any) -> Options:
    """Options as `dstr.core` takes them, with NumPy's scalars made Python's."""
    return Options({k: v.item() if isinstance(v, np.generic) else v for k, v in given.items()})
