"""Encode a frame exactly, strip by strip, or store it if that is smaller."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.frame import Frame
from dstr.core.subband.layout import LOSSLESS, STORED, Layout
from dstr.core.subband.lifting import transform
from dstr.core.subband.load import load_strip
from dstr.core.subband.writer import Writer
from dstr.kernels.checksum import CRC_BYTES
from dstr.kernels.formats import GRAY16
from dstr.runtime import ON_BOARD

if TYPE_CHECKING:
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.core.output import Output


def encode_body(frame: Frame, header: Header, options: Options, output: Output) -> int:
    """Returns where the body ends in `output`, which has room for the header and the seal."""
    header.transform = options.choice("transform", ("5/3", "med2", "med4", "med6"))
    options.refuse_rest("lossless coding")
    # The order of a colour pixel's bytes is no part of the picture.
    header.settings |= LOSSLESS | (frame.format & 6 if frame.format > GRAY16 else frame.format)
    layout = Layout(header, frame)
    start = header.size()
    raw_end = start + frame.row_bytes * frame.height
    end = raw_end
    if ON_BOARD:  # it would sooner code a rare picture twice than always hold a second frame
        end -= (raw_end - start) >> (1 if layout.deep else 2)
    frame.reserve(layout.strip)
    out = output.guess(end + CRC_BYTES)
    end = _write(frame, layout, Writer(layout, out, start))
    if end < raw_end:
        if end + CRC_BYTES > len(out) or out is not output.buffer:
            del out
            _write(frame, layout, Writer(layout, output.need(end + CRC_BYTES), start))
        return end
    del out
    from dstr.core.subband.convert import copy_rows

    header.settings |= STORED
    out = output.need(raw_end + CRC_BYTES)
    stored = Frame(frame.width, frame.height, layout.format)
    copy_rows(frame, stored.hold(memoryview(out)[start:raw_end]), 0, frame.height)
    return raw_end


def _write(frame: Frame, layout: Layout, writer: Writer) -> int:
    cells = layout.cells()
    for top, rows in layout.strips():
        load_strip(frame, layout, top, rows, cells)
        transform(cells, layout, rows, 1)
        writer.write(cells, top, rows)
    return writer.finish()
