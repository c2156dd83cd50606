"""Decode a file in subband mode: check its settings, and hand over."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.errors import DecodeError
from dstr.core.header import BOUNDED, SIGNED
from dstr.core.subband.body import Body
from dstr.core.subband.settings import (
    BOUNDED_BANK,
    CODE,
    LEVELS_SHIFT,
    LOSSLESS,
    PERCEPTUAL,
    STORED,
)
from dstr.kernels.formats import FORMATS, GRAY, GRAY16, RGB565_BE, RGB888, YUYV
from dstr.tables.subband_steps import COARSEST

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Table


def describe(header: Header) -> dict[str, object]:
    _check(header)
    settings = header.settings
    if header.features & BOUNDED:
        return {"transform": None, "lossless": not settings}
    code = settings & CODE
    about = {"lossless": bool(settings & LOSSLESS), "levels": (settings >> LEVELS_SHIFT & 3) + 1}
    if settings & LOSSLESS:
        return dict(about, exact_in=FORMATS[code], stored=bool(settings & STORED))
    from dstr.core.subband.quantizer import step_q9

    return dict(about, perceptual=bool(settings & PERCEPTUAL), step=step_q9(code) / 512)


def decode(data: Table, header: Header, frame: Frame, options: Options) -> None:
    partial = options.flag("partial")
    options.refuse_rest("subband mode")
    _check(header)
    body = Body(data, header, partial)
    if header.features & BOUNDED:
        from dstr.core.subband.bounded.decoder import decode_body
    else:
        from dstr.core.subband.synthesis import decode_body
    decode_body(body, header, frame)


def _check(header: Header) -> None:
    code, full = header.settings & CODE, header.sampling == "full"
    if header.features & SIGNED and header.colour != "grey16":
        raise DecodeError("the header says signed, which only 16-bit grey can be")
    if header.features & BOUNDED:
        valid = header.colour[0] != "4" and full and header.transform == BOUNDED_BANK
    elif header.settings & LOSSLESS:
        colours = RGB888, RGB565_BE, RGB888 if header.width & 1 else YUYV
        formats = {"grey": (GRAY,), "grey16": (GRAY16,), "4:4:4": colours}.get(header.colour, ())
        valid = code in formats and full and header.transform != "9/7"
    else:
        valid = code <= COARSEST
    if not valid or header.table_set:
        raise DecodeError(f"subband mode has no settings {header.settings:#06x} with this header")
