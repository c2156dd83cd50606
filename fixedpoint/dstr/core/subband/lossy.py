"""Encode a frame at a quality or within a budget. It is transformed once for all passes."""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING

from dstr.core.errors import too_small
from dstr.core.subband.layout import Layout
from dstr.core.subband.lifting import Lifting
from dstr.core.subband.load import loader
from dstr.core.subband.quantizer import BANKS, band_steps, quality_code, step_q9
from dstr.core.subband.settings import LEVELS_SHIFT, PERCEPTUAL
from dstr.core.subband.writer import Writer
from dstr.kernels.checksum import CRC_BYTES
from dstr.tables.subband_steps import COARSEST

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.core.output import Output
    from dstr.runtime import Bytes


def encode_body(frame: Frame, header: Header, options: Options, output: Output) -> int:
    """Returns where the body ends in `output`, which has room for the header and the seal."""
    header.settings = (options.integer("levels", 1, 4, 4) - 1) << LEVELS_SHIFT
    header.transform = options.choice("transform", BANKS)
    header.settings |= PERCEPTUAL * options.flag("perceptual")
    quality, budget = options.rate(header.width * header.height)
    options.refuse_rest("subband mode")
    layout = Layout(header, frame)
    span, extremes = layout.most, b""
    if layout.deep:
        from dstr.core.subband.span import spans

        layout.least, layout.most, span = spans(frame)
        extremes = struct.pack(">HH", layout.least, layout.most)
    cells = layout.cells()
    loader(frame, layout, cells)(0)
    Lifting(cells, layout, 1).run()
    start = header.size()

    def write(out: Bytes, code: int, finer: int = 0) -> int:
        fields = extremes + (struct.pack(">BI", 1, finer) if finer else b"\0")
        if out:
            out[start : start + len(fields)] = fields
        writer = Writer(layout, out, start + len(fields))
        writer.write(cells, 0, band_steps(layout, header.settings | code, finer))
        return writer.finish()

    code = quality_code(layout, header.settings, quality or 50, span)
    finer = 0
    end = start + 16 + len(cells) // 4  # a guess; a longer stream takes a second pass
    if budget:
        from dstr.core.budget import search
        from dstr.core.top_up import top_up

        room, nowhere = budget - CRC_BYTES, bytearray()
        code, end = search(
            lambda tried: write(nowhere, tried), step_q9, range(COARSEST + 1), step_q9(code),
            room - (room >> 9), room, frame.width * frame.height, 1100,
        )  # fmt: skip
        if end > room:
            raise too_small(budget, header.width, header.height, end + CRC_BYTES)
        if code:
            least = room - (room >> 6)
            finer, end = top_up(lambda n: write(nowhere, code, n), len(cells), end, least, room)
    out = output.guess(end + CRC_BYTES)
    end = write(out, code, finer)
    if end + CRC_BYTES > len(out) or out is not output.buffer:
        del out
        write(output.need(end + CRC_BYTES), code, finer)
    header.settings |= code
    return end
