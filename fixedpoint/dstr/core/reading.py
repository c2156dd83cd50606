"""What every decoder does first: read the header, check the seal, and shape the frame."""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING

from dstr.core.errors import DecodeError
from dstr.core.frame import Frame
from dstr.core.header import (
    BOUNDED,
    COLOURS,
    KEYED,
    LAYOUT,
    MAGIC,
    MODES,
    PERCEPTUAL,
    PLACED,
    SAMPLINGS,
    SIGNED,
    TRANSFORMS,
    VERSION,
    WIDE,
    Header,
    key_bytes,
)
from dstr.kernels.checksum import CRC_BYTES, CRC_START, crc24
from dstr.kernels.formats import FORMATS, GRAY, GRAY16, RGB888

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.options import Options
    from dstr.runtime import Table

MAX_PIXELS = 128_000_000

# For each mode: its transforms, its colours, how many of the samplings it takes, and its features.
_ALLOWED = (
    (TRANSFORMS[:2], COLOURS[:3], 2, PERCEPTUAL | KEYED | PLACED | WIDE),
    (TRANSFORMS[:5], COLOURS[:3], 4, 0),
    (TRANSFORMS[5:], COLOURS, 2, SIGNED | BOUNDED),
)


def read_header(data: Table) -> Header:
    for n in range(min(len(data), 2)):
        if data[n] != MAGIC[n]:
            raise DecodeError("not a dstr file: it does not start with the bytes D5 72")
    if len(data) > 2 and not 0 < data[2] <= VERSION:
        if not data[2]:
            raise DecodeError("the header is damaged: there is no format version 0")
        raise DecodeError(f"format version {data[2]} is newer than {VERSION}; update dstr")
    fields = struct.calcsize(LAYOUT)
    features = 0
    if len(data) > fields and data[2] > 1:
        features = data[fields]
        fields += 1
    key_end = fields + key_bytes(features)
    size = key_end + (7 if len(data) > 3 and data[3] & 2 else 3)
    if len(data) < size:
        raise DecodeError(f"the file is truncated: {len(data)} bytes of a {size}-byte header")
    if crc24(CRC_START, 0, data, size):
        raise DecodeError("the header is damaged: its checksum does not match")
    kind, transform, width, height, settings = struct.unpack_from(LAYOUT, data)[2:]
    if kind >> 6 >= len(MODES) or kind & 1 or transform >= len(TRANSFORMS):
        raise DecodeError("the header names an unknown mode or transform")
    header = Header(width, height, MODES[kind >> 6], COLOURS[kind >> 4 & 3])
    header.sampling = SAMPLINGS[kind >> 2 & 3]
    header.transform = TRANSFORMS[transform]
    header.settings = settings
    header.features = features
    if size - 3 > fields:
        header.key = bytes(data[fields:key_end])
        header.table_set = bytes(data[key_end : size - 3])
    transforms, colours, samplings, known = _ALLOWED[kind >> 6]
    if not features & KEYED:
        known &= ~(PLACED | WIDE)
    if features & ~known or header.version() != data[2]:
        raise DecodeError(f"{header.mode} mode has no features {features:#04x}; update dstr")
    if header.transform not in transforms or header.colour not in colours:
        raise DecodeError(f"{header.mode} mode has no {header.colour} {header.transform}")
    if kind >> 2 & 3 >= samplings:
        raise DecodeError(f"{header.mode} mode has no {header.sampling} sampling")
    if features & KEYED and header.sampling != "full":
        raise DecodeError("a picture with a key has no half sampling")
    if not width or not height:
        raise DecodeError(f"the header claims an empty picture, {width}x{height}")
    return header


def summary(header: Header) -> dict[str, Any]:
    return {
        "version": header.version(),
        "width": header.width,
        "height": header.height,
        "mode": header.mode,
        "transform": header.transform,
        "colour": header.colour,
        "sampling": header.sampling,
        "signed": bool(header.features & SIGNED),
        "max_error": header.settings if header.features & BOUNDED else None,
        "key": header.key[:3].hex() or None,
        "changed": header.key[3] / 250 if header.key else 1.0,
        "tables": header.table_set.hex() or None,
    }


def is_sealed(data: Table, header: Header) -> bool:
    """Whether the file has a body, and ends with the checksum of all of it."""
    return len(data) > header.size() + CRC_BYTES and not crc24(CRC_START, 0, data, len(data))


def trained_tables(header: Header, options: Options) -> Any:
    """The set that the stream names, if any. Without one, a board loads nothing more."""
    if not header.table_set and "tables" not in options.given:
        return None
    from dstr.core.table_sets import match

    return match(header, options)


def pixel_limit(options: Options) -> int:
    return options.integer("max_pixels", 1, 0x3FFFFFFF, MAX_PIXELS)


def target_frame(
    header: Header, options: Options, format: int | None, stride: int | None = None
) -> Frame:
    """The shape to decode into: by default GRAY, GRAY16 or RGB888, as the file is."""
    limit = pixel_limit(options)
    if header.width > limit // header.height:
        raise DecodeError(
            f"the header claims {header.width}x{header.height} pixels, "
            f"more than the limit of {limit}; raise max_pixels to allow it"
        )
    deep = header.colour == "grey16"
    if format is None:
        format = GRAY16 if deep else GRAY if header.colour == "grey" else RGB888
    frame = Frame(header.width, header.height, format, stride)
    frame.signed = bool(header.features & SIGNED)
    if deep and format != GRAY16:
        raise ValueError(f"the file holds 16-bit grey, which {FORMATS[format]} cannot; use GRAY16")
    return frame
