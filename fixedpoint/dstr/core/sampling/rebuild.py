"""Decode every second pixel of each row, and rebuild the others in the way the caller chose."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.frame import Frame
from dstr.kernels.sampling.alternate import rebuild_row

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.core.header import Header
    from dstr.core.options import Options

# As the kernel numbers them. Orthogonal takes the first two. The last that fits is the best.
WAYS = ("nearest", "horizontal", "vertical", "four", "test-1", "test-2")


def decode_into(
    decode: Callable[[Frame], None], header: Header, frame: Frame, options: Options, format: int
) -> None:
    ways = WAYS if header.sampling == "zigzag" else WAYS[:2]
    way = options.given.pop("rebuild", ways[-1])
    if way not in ways:
        raise ValueError(
            f"rebuild={way!r} does not fit {header.sampling} sampling; use one of {ways}"
        )
    kept = Frame((frame.width + 1) // 2, frame.height, format).allocate()
    decode(kept)
    rebuild(frame, kept, header.sampling, way)


def rebuild(frame: Frame, kept: Frame, sampling: str, way: str) -> None:
    """Fill `frame` from the kept pixels, which are packed GRAY or RGB888."""
    near = bytearray(28)
    for y in range(frame.height):
        rebuild_row(
            near, kept.pixels, kept.format, frame.width, frame.height,
            y, y & (sampling == "zigzag"), WAYS.index(way),
            frame.pixels, y * frame.stride, frame.format,
        )  # fmt: skip
