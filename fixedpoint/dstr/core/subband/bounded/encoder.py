"""Encode grey so that no sample is off by more than `max_error`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.header import BOUNDED
from dstr.core.subband.bounded.state import State
from dstr.core.subband.settings import BOUNDED_BANK
from dstr.kernels.checksum import CRC_BYTES
from dstr.kernels.formats import GRAY16
from dstr.kernels.range_coder import finish_encoding
from dstr.kernels.subband.bounded import encode_bounded_row
from dstr.runtime import ON_BOARD
from dstr.tables.subband import CLASSES

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.core.output import Output
    from dstr.runtime import Bytes


def encode_body(frame: Frame, header: Header, options: Options, output: Output) -> int:
    """Returns where the body ends in `output`, which has room for the header and the seal."""
    header.settings = options.integer("max_error", 0, 0xFFFF)
    options.refuse_rest("coding with max_error")
    if frame.format > GRAY16:
        raise ValueError('max_error applies to grey; chroma="4:0:0" makes a picture grey')
    header.features |= BOUNDED
    header.transform = BOUNDED_BANK
    frame.reserve(1)
    state = State(header)  # before the output, which may take all the heap that is left
    # A board would sooner code a noisy picture twice than always hold a second frame.
    out = output.guess(64 + (frame.row_bytes * frame.height >> (1 + state.deep) * ON_BOARD))
    end = _write(frame, header, state, out)
    if end + CRC_BYTES > len(out) or out is not output.buffer:
        del out, state
        out = output.need(end + CRC_BYTES)
        _write(frame, header, State(header), out)
    return end


def _write(frame: Frame, header: Header, state: State, out: Bytes) -> int:
    state.start_writing(header.size(), len(out))
    for y in range(frame.height):
        frame.fetch(y, y + 1)
        encode_bounded_row(
            state.cells, out, state.model, CLASSES, state.history, frame.pixels,
            (y - frame.top) * frame.stride, frame.width, state.deep, header.settings, int(not y),
        )  # fmt: skip
    return finish_encoding(state.cells, out)
