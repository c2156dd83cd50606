"""Decode a file in subband mode."""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING

from dstr.core.errors import DecodeError
from dstr.core.frame import Frame
from dstr.core.reading import is_sealed
from dstr.core.subband.layout import CODE, EXACT, LEVELS_SHIFT, LOSSLESS, PERCEPTUAL, STORED, Layout
from dstr.core.subband.lifting import transform
from dstr.core.subband.store import store_strip
from dstr.kernels.checksum import CRC_BYTES
from dstr.kernels.formats import FORMATS, GRAY, GRAY16, RGB565_BE, RGB888, YUYV
from dstr.kernels.range_coder import LOOKAHEAD, POSITION, start_decoding
from dstr.kernels.subband.cells import LARGEST
from dstr.kernels.subband.decoder import decode_band
from dstr.tables.subband import CLASSES
from dstr.tables.subband_steps import COARSEST

if TYPE_CHECKING:
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.core.subband.layout import Steps
    from dstr.runtime import Table

# Each index of a low band takes a decision, and even the likeliest costs 1/200 of a bit.
_MOST_INDICES_A_BYTE = 1600


def describe(header: Header) -> dict[str, object]:
    _check(header)
    settings = header.settings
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
    layout = Layout(header, frame)
    start, end = header.size(), len(data) - CRC_BYTES
    sealed = is_sealed(data, header)
    if not sealed:
        if not partial:
            raise DecodeError(
                "the file is truncated or damaged: its checksum does not match; "
                "partial=True gives what did arrive"
            )
        end = len(data)
    if layout.lossless and header.settings & STORED:
        _copy_stored(memoryview(data)[start:end], layout, frame, partial)
        return
    steps = None
    if not layout.lossless:
        start, steps = _read_steps(memoryview(data)[:end], header, layout)
    low_band = frame.width * frame.height >> 2 * layout.levels
    if not partial and low_band // _MOST_INDICES_A_BYTE > end - start:
        raise _wrong_length(frame)
    coder, model, histories = layout.fresh_state()
    start_decoding(coder, data, start, end)
    end += LOOKAHEAD * sealed  # the zeros after a whole stream are part of it
    cells = layout.cells()
    state = coder, data, model, CLASSES, cells
    for top, rows in layout.strips():
        for n, (_, _, grid) in enumerate(layout.bands(rows)):
            step = steps[n] if steps else EXACT
            band = (histories[n], int(not top)) + grid + step
            decode_band(*(state + band), LARGEST // step[0], end)
            if coder[POSITION] > end and not partial:
                raise _wrong_length(frame)
        transform(cells, layout, rows, -1)
        store_strip(cells, layout, top, rows, frame)
    if coder[POSITION] < end and not partial:
        raise _wrong_length(frame)


def _check(header: Header) -> None:
    code = header.settings & CODE
    if header.settings & LOSSLESS:
        colours = RGB888, RGB565_BE, RGB888 if header.width & 1 else YUYV
        formats = {"grey": (GRAY,), "grey16": (GRAY16,), "4:4:4": colours}.get(header.colour, ())
        valid = code in formats and header.sampling == "full" and header.transform != "9/7"
    else:
        valid = code <= COARSEST
    if not valid or header.table_set:
        raise DecodeError(f"subband mode has no settings {header.settings:#06x} with this header")


def _read_steps(data: memoryview, header: Header, layout: Layout) -> tuple[int, list[Steps]]:
    """Read the fields that start a lossy body. Returns where they end, and the bands' steps."""
    from dstr.core.subband.quantizer import band_steps

    at = header.size()
    if layout.deep:
        if len(data) >= at + 4:
            layout.least, layout.most = struct.unpack_from(">HH", data, at)
        at += 4
    mixed, finer = struct.unpack_from(">BI", bytes(data[at : at + 5]) + bytes(5))
    if layout.least > layout.most or mixed > 1:
        raise DecodeError("the file is damaged: the fields after its header are not valid")
    return at + 1 + 4 * mixed, band_steps(layout, header.settings, finer * mixed)


def _copy_stored(body: memoryview, layout: Layout, frame: Frame, partial: bool) -> None:
    from dstr.core.subband.convert import copy_rows

    stored = Frame(frame.width, frame.height, layout.format)
    missing = stored.stride * frame.height - len(body)
    if missing and not partial:
        raise _wrong_length(frame)
    stored.pixels = bytearray(body) + b"\x80" * missing if missing > 0 else body
    copy_rows(stored, frame, 0, frame.height)


def _wrong_length(frame: Frame) -> DecodeError:
    return DecodeError(f"the file's length does not suit {frame.width}x{frame.height} pixels")
