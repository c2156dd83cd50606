"""Decode the pixels that were kept, and make up the others."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.decoding import decode_samples
from dstr.core.frame import PIXEL_BYTES, Frame
from dstr.kernels.formats import GRAY, GRAY16, RGB888

if TYPE_CHECKING:
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Table

# In the order of the kernel's constants. Each sampling takes the first so many; the last is best.
WAYS = ("nearest", "horizontal", "vertical", "four", "test-1", "test-2")


def decode_sampled(data: Table, header: Header, frame: Frame, options: Options) -> None:
    if header.colour == "grey16":
        format = GRAY16
    else:
        format = GRAY if header.colour == "grey" or frame.format <= GRAY16 else RGB888
    if header.sampling == "half":
        _double(data, header, frame, options, format)
        return
    ways = WAYS if header.sampling == "zigzag" else WAYS[:2]
    way = options.given.pop("rebuild", ways[-1])
    if way not in ways:
        raise ValueError(
            f"rebuild={way!r} does not fit {header.sampling} sampling; use one of {ways}"
        )
    kept = Frame((frame.width + 1) // 2, frame.height, format).allocate()
    decode_samples(data, header, kept, options)
    rebuild(frame, kept, header.sampling, way)


def rebuild(frame: Frame, kept: Frame, sampling: str, way: str) -> None:
    """Fill `frame` from every second pixel of its rows, as packed GRAY or RGB888."""
    from dstr.kernels.sampling.alternate import rebuild_row

    near = bytearray(28)
    for y in range(frame.height):
        rebuild_row(
            near, kept.pixels, kept.format, frame.width, frame.height,
            y, y & (sampling == "zigzag"), WAYS.index(way),
            frame.pixels, y * frame.stride, frame.format,
        )  # fmt: skip


def _double(data: Table, header: Header, frame: Frame, options: Options, format: int) -> None:
    from dstr.core.interpolation.enlarging import BLOCK, fill

    if "rebuild" in options.given:
        raise ValueError("rebuild does not apply to half sampling, which is enlarged by DSTr")
    width, height = (frame.width + 1) // 2, (frame.height + 1) // 2
    if width * PIXEL_BYTES[format] <= frame.row_bytes:  # borrow the frame's top left
        kept = Frame(width, height, format, frame.stride).hold(frame.pixels, exact=False)
    else:
        kept = Frame(width, height, format).allocate()
    decode_samples(data, header, kept, options)
    fill(frame, kept, 2, "dstr", BLOCK)
