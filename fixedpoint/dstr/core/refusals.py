"""Errors that take some work to word. A board loads them only when it needs one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.formats import FORMATS, PIXEL_BYTES

if TYPE_CHECKING:
    from typing import Any

_KNOWN = (
    "allocation", "block", "bpp", "chroma", "classes", "classifier", "crop", "enhance", "keep",
    "key", "levels", "lossless", "max_bytes", "max_error", "max_packets", "max_pixels", "mode",
    "out", "packet_size", "parity", "partial", "perceptual", "progressive", "quality", "quantizer",
    "rebuild", "sampling", "signed", "tables", "transform",
)  # fmt: skip


def refuse_options(left: dict[str, Any], where: str) -> None:
    for name in left:
        if name not in _KNOWN:
            raise ValueError(f"unknown option {name}; the options are {', '.join(_KNOWN)}")
    for name, value in left.items():
        if value is not False:  # a flag that is off asks for nothing
            shown = name if name in ("key", "out") else "%s=%r" % (name, value)
            raise ValueError(f"{shown} does not apply to {where}")


def unknown_format(format: object) -> ValueError:
    return ValueError(
        f"format={format!r} is none of the constants {', '.join(FORMATS)}, or JPEG to encode"
    )


def wrong_length(size: int, needed: int, width: int, height: int, format: int) -> ValueError:
    fits = [name for name, each in zip(FORMATS, PIXEL_BYTES) if each * width * height == size]
    return ValueError(
        f"frame has {size} bytes, but {width}x{height} {FORMATS[format]} "
        f"needs {needed}" + (f"; is it {' or '.join(fits)}?" if fits else "")
    )
