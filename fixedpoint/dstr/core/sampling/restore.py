"""Decode the pixels that were kept, and make up the others."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.formats import GRAY, GRAY16, RGB888

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options


def kept_format(header: Header, frame: Frame) -> int:
    """The kept pixels are decoded at full depth, whatever the frame's format."""
    if header.colour == "grey16":
        return GRAY16
    return GRAY if header.colour == "grey" or frame.format <= GRAY16 else RGB888


def decode_sampled(
    decode: Callable[[Frame], None], header: Header, frame: Frame, options: Options
) -> None:
    if header.sampling == "half":
        from dstr.core.sampling.double import decode_into
    else:
        from dstr.core.sampling.rebuild import decode_into
    decode_into(decode, header, frame, options, kept_format(header, frame))
