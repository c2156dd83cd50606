"""Encode a frame at a quality or within a budget. It is transformed once for all passes."""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING

from dstr.core.errors import too_small
from dstr.core.subband.layout import PERCEPTUAL, Layout
from dstr.core.subband.lifting import transform
from dstr.core.subband.load import load_strip
from dstr.core.subband.quantizer import BANKS, band_steps, quality_code
from dstr.core.subband.writer import Writer
from dstr.kernels.checksum import CRC_BYTES
from dstr.runtime import int32s

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options


def encode_body(frame: Frame, header: Header, options: Options) -> tuple[bytearray, int]:
    """A buffer with room for the header at its start, and where the body ends in it."""
    header.transform = options.choice("transform", BANKS)
    header.settings |= PERCEPTUAL * options.flag("perceptual")
    quality, budget = options.rate(header.width * header.height)
    options.refuse_rest("subband mode")
    layout = Layout(header, frame)
    span = _narrow_span(frame, layout) if layout.deep else b""
    cells = layout.cells()
    load_strip(frame, layout, 0, frame.height, cells)
    transform(cells, layout, frame.height, 1)
    start = header.size()

    def write(out: bytearray, code: int, finer: int = 0) -> int:
        fields = span + (struct.pack(">BI", 1, finer) if finer else b"\0")
        if out:
            out[start : start + len(fields)] = fields
        writer = Writer(layout, out, start + len(fields))
        writer.write(cells, 0, frame.height, band_steps(layout, header.settings | code, finer))
        return writer.finish()

    code = quality_code(layout, header.settings, quality or 50)
    finer = 0
    end = start + 16 + len(cells) // 4  # a guess; a longer stream takes a second pass
    if budget:
        from dstr.core.subband.budget import fill, fit_step

        room, nowhere = budget - CRC_BYTES, bytearray()
        code, end = fit_step(lambda tried: write(nowhere, tried), room, code)
        if end > room:
            raise too_small(budget, header.width, header.height, end + CRC_BYTES)
        if code:
            finer, end = fill(lambda tried: write(nowhere, code, tried), room, end, len(cells))
    out = bytearray()
    while end > len(out):
        out = bytearray(end + CRC_BYTES)
        end = write(out, code, finer)
    header.settings |= code
    return out, end


def _narrow_span(frame: Frame, layout: Layout) -> bytes:
    from dstr.kernels.subband.samples import measure_span

    span = int32s(2)
    measure_span(span, frame.pixels, frame.width, frame.height, frame.stride)
    layout.least, layout.most = span
    return struct.pack(">HH", *span)
