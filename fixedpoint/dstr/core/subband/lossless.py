"""Encode a frame exactly, strip by strip, or store it if that is smaller."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.frame import Frame
from dstr.core.subband.layout import Layout
from dstr.core.subband.lifting import Lifting
from dstr.core.subband.load import loader
from dstr.core.subband.settings import LEVELS_SHIFT, LOSSLESS, STORED
from dstr.core.subband.writer import Writer
from dstr.kernels.checksum import CRC_BYTES
from dstr.kernels.formats import GRAY16
from dstr.runtime import ON_BOARD

if TYPE_CHECKING:
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.core.output import Output
    from dstr.runtime import Bytes


def encode_body(frame: Frame, header: Header, options: Options, output: Output) -> int:
    """Returns where the body ends in `output`, which has room for the header and the seal."""
    # With nothing quantized, predicting the low band does as well as splitting it again.
    header.settings = (options.integer("levels", 1, 4, 1) - 1) << LEVELS_SHIFT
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
    cells = layout.cells()
    load, lifting = loader(frame, layout, cells), Lifting(cells, layout, 1)

    def write(out: Bytes) -> int:
        writer = Writer(layout, out, start)
        for top in range(0, frame.height, layout.strip):
            layout.enter(top)
            load(top)
            lifting.run()
            writer.write(cells, top)
        return writer.finish()

    out = output.guess(end + CRC_BYTES)
    end = write(out)
    if end < raw_end:
        if end + CRC_BYTES > len(out) or out is not output.buffer:
            del out
            write(output.need(end + CRC_BYTES))
        return end
    del out
    from dstr.core.subband.convert import copy_frame

    header.settings |= STORED
    out = output.need(raw_end + CRC_BYTES)
    stored = Frame(frame.width, frame.height, layout.format)
    copy_frame(frame, stored.hold(memoryview(out)[start:raw_end]))
    return raw_end
