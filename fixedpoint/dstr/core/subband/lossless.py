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


def encode_body(frame: Frame, header: Header, options: Options) -> tuple[bytearray, int]:
    """A buffer with room for the header at its start, and where the body ends in it."""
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
    while True:
        out = bytearray(end + CRC_BYTES)
        end = _write(frame, layout, Writer(layout, out, start))
        if end < raw_end and end <= len(out):
            return out, end
        del out
        if end >= raw_end:
            break
    from dstr.core.subband.convert import copy_rows

    header.settings |= STORED
    out = bytearray(raw_end + CRC_BYTES)
    stored = Frame(frame.width, frame.height, layout.format)
    copy_rows(frame, stored.hold(memoryview(out)[start:raw_end]), 0, frame.height)
    return out, raw_end


def _write(frame: Frame, layout: Layout, writer: Writer) -> int:
    cells = layout.cells()
    for top, rows in layout.strips():
        load_strip(frame, layout, top, rows, cells)
        transform(cells, layout, rows, 1)
        writer.write(cells, top, rows)
    return writer.finish()
