"""Encode a source of rows as a compact file."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.steps import FINEST, choose_coding, fitted, set_steps
from dstr.core.compact.walk import Walk
from dstr.core.errors import too_small
from dstr.core.header import WIDE, put_checksum
from dstr.core.output import Output
from dstr.kernels.checksum import CRC_BYTES
from dstr.kernels.compact.state import FULL, ROOM, STOP, TAKEN_BACK, TILE, TOP
from dstr.kernels.range_coder import FULL_RANGE, LIMIT, LOW, POSITION, RANGE, finish_encoding

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Bytes

_ENDLESS = 0x3FFFFFFF


class TileEncoder(Walk):
    """Takes compact mode's options. `step` is the one for `quality`, unless there is a `budget`."""

    out: Bytes  # what passes its end is only counted
    size: int  # of the file that `write` made last

    def __init__(self, frame: Frame, header: Header, options: Options, again: bool = False) -> None:
        tables = choose_coding(header, options)
        if options.given.pop("block", 8) != 8:
            raise ValueError("any block but 8 needs mode='fixed'")
        quality, self.budget = options.rate(header.width * header.height)
        options.refuse_rest("compact mode")
        steps = fitted(header)[1]
        self.step = steps[2 * quality - 2] | steps[2 * quality - 1] << 8
        if header.features & WIDE:
            self.step = max(self.step >> 1, FINEST)

        # Code is loaded before the buffers are taken, since loading needs room of its own.
        if header.transform == "dstr":
            from dstr.kernels.compact.encode import encode_dstr_tiles

            self.kernel = encode_dstr_tiles
        else:
            from dstr.kernels.compact.encode import encode_dct_tiles

            self.kernel = encode_dct_tiles
        super().__init__(frame, header, tables)
        self.difference: Any = frame if header.key else None  # which has flags to send
        self.window = bytearray((self.side + 1) ** 2 * min(self.slots, 3))
        frame.reserve(self.side + 1, again or self.budget > 0)

    def start(self, step: int) -> None:
        super().start(step)
        if self.difference:
            self.difference.start(self, step)

    def open(self, position: int, room: int = _ENDLESS) -> None:
        """Start a range coder at this byte, which is not the first. No tile may pass `room`."""
        work = self.work
        work[LOW] = 0
        work[RANGE] = FULL_RANGE
        work[POSITION] = position
        work[ROOM] = room
        work[FULL] = _ENDLESS
        self.flagged = 0 if self.difference else _ENDLESS  # the tile that needs more flags

    def run(self, stop: int) -> int:
        """Encode up to tile `stop`, a strip at a time. Not 0, if a tile is still to be sent."""
        work, frame, out = self.work, self.frame, self.out
        work[LIMIT] = len(out)
        status = 0
        while work[TILE] < stop and not status:
            if work[TILE] >= self.flagged and self.difference.send(self):
                return TAKEN_BACK
            top = (work[TILE] // self.row_slots - self.border) * self.side
            end = frame.fetch(max(top, 0), min(top + self.side + 1, frame.height))
            work[TOP] = frame.top
            here = stop if end == frame.height else self.tiles_above(end - 1)
            work[STOP] = min(stop, here, self.flagged)
            status = self.kernel(
                work,
                0,
                self.models,
                self.marks,
                self.edges,
                self.lookup,
                self.window,
                frame.pixels,
                out,
            )
        return status

    def close(self) -> int:
        """Where the coded bytes end."""
        return finish_encoding(self.work, self.out)

    def write(self, step: int, finer: int, tiles: int) -> int:
        """One pass, in which the first `tiles` choose their levels as if the step were `finer`."""
        self.start(step)
        self.open(self.header.size())
        for as_if, stop in (finer, tiles), (step, self.total):
            set_steps(self.work, self.header, step, as_if)
            self.run(stop)
        self.size = self.close() + CRC_BYTES
        return self.size


def encode(frame: Frame, header: Header, options: Options) -> Bytes:
    output = Output(options)
    encoder = TileEncoder(frame, header, options)
    budget = encoder.budget
    samples = frame.width * frame.height * (2 if encoder.slots == 3 else 1)
    if budget:
        from dstr.core.compact.budget import fill

        encoder.out = output.guess(min(budget, 2 * samples + 256))
        choice = fill(encoder.write, budget, frame, encoder.total)
        if encoder.size > budget:
            raise too_small(budget, header.width, header.height, encoder.size)
    else:
        choice = encoder.step, encoder.step, 0
        encoder.out = output.guess(samples // (encoder.step // 8 + 25) * 44 + 256)  # a busy scene
        encoder.write(*choice)
    while encoder.size > len(encoder.out) or encoder.out is not output.buffer:
        del encoder.out
        encoder.out = output.need(encoder.size)
        encoder.write(*choice)
    header.settings = choice[0]
    header.pack_into(encoder.out)
    put_checksum(encoder.out, encoder.size - CRC_BYTES)
    return output.file(encoder.size)
