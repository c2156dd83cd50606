"""Encode the tiles of a source of rows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.steps import FINEST, choose_coding, fitted
from dstr.core.compact.walk import Walk
from dstr.core.header import WIDE
from dstr.kernels.checksum import CRC_BYTES
from dstr.kernels.compact.state import FULL, ROOM, STOP, TAKEN_BACK, TILE, TOP
from dstr.kernels.compact.window import CHROMA_BYTES
from dstr.kernels.range_coder import FULL_RANGE, LIMIT, LOW, POSITION, RANGE, finish_encoding

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Bytes

_ENDLESS = 0x3FFFFFFF


def _kernel_for(header: Header) -> Any:
    if header.colour == "grey":
        if header.transform == "dstr":
            from dstr.kernels.compact.encode import encode_grey_dstr_tiles as kernel
        else:
            from dstr.kernels.compact.encode import encode_grey_dct_tiles as kernel
    elif header.transform == "dstr":
        from dstr.kernels.compact.encode import encode_dstr_tiles as kernel
    else:
        from dstr.kernels.compact.encode import encode_dct_tiles as kernel
    return kernel


class TileEncoder(Walk):
    """Takes compact mode's options. `step` is the one for `quality`, unless there is a `budget`."""

    out: Bytes  # what passes its end is only counted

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
        self.kernel = _kernel_for(header)
        super().__init__(frame, header, tables)
        self.difference: Any = frame if header.key else None  # which has flags to send
        self.window = bytearray((self.side + 1) ** 2 + (CHROMA_BYTES if self.slots > 1 else 0))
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

    def write(self) -> int:
        """One pass at `step`. Returns the size of the file."""
        self.start(self.step)
        self.open(self.header.size())
        self.run_all()
        return self.close() + CRC_BYTES

    def run_all(self) -> None:
        self.run(self.total)
