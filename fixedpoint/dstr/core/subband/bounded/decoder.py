"""Decode grey that was coded within `max_error`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.frame import Frame
from dstr.core.subband.bounded.state import State
from dstr.kernels.formats import GRAY, GRAY16
from dstr.kernels.subband.bounded import decode_bounded_row
from dstr.tables.subband import CLASSES

if TYPE_CHECKING:
    from dstr.core.header import Header
    from dstr.core.subband.body import Body


def decode_body(body: Body, header: Header, frame: Frame) -> None:
    state, step = State(header), 2 * header.settings + 1
    body.open(state.cells)
    grey, format = frame, GRAY16 if state.deep else GRAY
    if frame.format != format:
        from dstr.core.subband.convert import row_copier

        grey = Frame(frame.width, 1, format).allocate()
        copy_row = row_copier(grey, frame)
    for y in range(frame.height):
        decode_bounded_row(
            state.cells, body.data, state.model, CLASSES, state.history, grey.pixels,
            y * frame.stride if grey is frame else 0, frame.width, state.deep, step, int(not y),
            0xFFFF // step + 1, body.known,
        )  # fmt: skip
        body.check_within()
        if grey is not frame:
            copy_row(0, y)
    body.check_ended()
