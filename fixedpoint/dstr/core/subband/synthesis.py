"""Decode a body of bands, or of stored samples, strip by strip."""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING

from dstr.core.errors import DecodeError
from dstr.core.frame import Frame
from dstr.core.subband.layout import EXACT, Layout
from dstr.core.subband.lifting import Lifting
from dstr.core.subband.settings import STORED
from dstr.core.subband.store import storer
from dstr.kernels.subband.cells import LARGEST
from dstr.kernels.subband.decoder import decode_band
from dstr.tables.subband import CLASSES

if TYPE_CHECKING:
    from dstr.core.header import Header
    from dstr.core.subband.body import Body
    from dstr.core.subband.layout import Steps


def decode_body(body: Body, header: Header, frame: Frame) -> None:
    layout = Layout(header, frame)
    if layout.lossless and header.settings & STORED:
        _copy_stored(body, layout, frame)
        return
    steps = None if layout.lossless else _read_steps(body, header, layout)
    coder, model, histories = layout.fresh_state()
    body.open(coder)
    cells = layout.cells()
    lifting, store = Lifting(cells, layout, -1), storer(cells, layout, frame)
    for top in range(0, frame.height, layout.strip):
        layout.enter(top)
        for n in range(len(histories)):
            _, _, kind, first, columns, across, rows, down = layout.bands[n]
            step, finer_step, finer = steps[n] if steps else EXACT
            decode_band(
                coder, body.data, model, CLASSES, cells, histories[n], int(not top), kind, first,
                columns, across, rows, down, step, finer_step, finer, LARGEST // step, body.known,
            )  # fmt: skip
            body.check_within()
        lifting.run()
        store(top)
    body.check_ended()


def _read_steps(body: Body, header: Header, layout: Layout) -> list[Steps]:
    """Take the fields that start a lossy body."""
    from dstr.core.subband.quantizer import band_steps

    data, at = memoryview(body.data)[: body.end], body.start
    if layout.deep:
        if len(data) >= at + 4:
            layout.least, layout.most = struct.unpack_from(">HH", data, at)
        at += 4
    mixed, finer = struct.unpack_from(">BI", bytes(data[at : at + 5]) + bytes(5))
    if layout.least > layout.most or mixed > 1:
        raise DecodeError("the file is damaged: the fields after its header are not valid")
    body.start = at + 1 + 4 * mixed
    return band_steps(layout, header.settings, finer * mixed)


def _copy_stored(body: Body, layout: Layout, frame: Frame) -> None:
    from dstr.core.subband.convert import copy_frame

    stored = Frame(frame.width, frame.height, layout.format)
    samples = memoryview(body.data)[body.start : body.end]
    missing = stored.stride * frame.height - len(samples)
    body.require(not missing)
    stored.pixels = bytearray(samples) + b"\x80" * missing if missing > 0 else samples
    copy_frame(stored, frame)
