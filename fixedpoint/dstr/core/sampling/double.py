"""Decode a halved picture into a corner of the frame, and enlarge it there."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.frame import Frame
from dstr.core.interpolation.enlarging import fill
from dstr.kernels.formats import PIXEL_BYTES

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.core.header import Header
    from dstr.core.options import Options


def decode_into(
    decode: Callable[[Frame], None], header: Header, frame: Frame, options: Options, format: int
) -> None:
    if "rebuild" in options.given:
        raise ValueError("rebuild does not apply to half sampling, which is enlarged by DSTr")
    width, height = (frame.width + 1) // 2, (frame.height + 1) // 2
    if width * PIXEL_BYTES[format] <= frame.row_bytes:
        kept = Frame(width, height, format, frame.stride).hold(frame.pixels, exact=False)
    else:  # one pixel of RGB565 has no room for one of RGB888
        kept = Frame(width, height, format).allocate()
    decode(kept)
    fill(frame, kept, 2, "dstr", 16)
