"""Encode a frame as a compact file."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.walk import Walk, fitted
from dstr.core.header import put_checksum
from dstr.kernels.checksum import CRC_BYTES
from dstr.kernels.compact.state import FULL, NO_ROOM, ROOM
from dstr.kernels.range_coder import FULL_RANGE, LIMIT, LOW, POSITION, RANGE, finish_encoding
from dstr.runtime import ON_BOARD
from dstr.tables.compact import LOOKUP

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Table

_ENDLESS = 0x3FFFFFFF
GROWTH = bytes(64 if ON_BOARD else 4096)  # what the output grows by


class TileEncoder(Walk):
    """Takes compact mode's options. `step` is the one for `quality`, unless there is a `budget`."""

    def __init__(self, frame: Frame, header: Header, options: Options) -> None:
        tables = None
        if "tables" in options.given:
            from dstr.core.table_sets import adopt

            tables = adopt(header, options)
        else:
            header.transform = options.choice("transform", ("dstr", "dct"))
        if options.given.pop("block", 8) != 8:
            raise ValueError("any block but 8 needs mode='fixed'")
        quality, self.budget = options.rate(header.width * header.height)
        options.refuse_rest("compact mode")
        steps = fitted(header)[1]
        self.step = steps[2 * quality - 2] | steps[2 * quality - 1] << 8

        super().__init__(frame, header, tables)
        self.window = bytearray((self.side + 1) ** 2 * min(self.slots, 3))
        if self.border:
            from dstr.kernels.compact.encode import encode_dstr_tiles

            self.kernel = encode_dstr_tiles
        else:
            from dstr.kernels.compact.encode import encode_dct_tiles

            self.kernel = encode_dct_tiles

    def open(self, position: int) -> None:
        """Start a range coder at this byte, which is not the first."""
        work = self.work
        work[LOW] = 0
        work[RANGE] = FULL_RANGE
        work[POSITION] = position
        work[FULL] = _ENDLESS

    def run(self, pixels: Table, out: bytearray, most: int = _ENDLESS) -> int:
        """Encode up to tile STOP, growing `out`. Bytes past `most` are only counted."""
        work = self.work
        while True:
            work[LIMIT] = len(out)
            work[ROOM] = len(out) if len(out) < most else _ENDLESS
            status = self.kernel(
                work, 0, self.models, self.marks, self.edges, LOOKUP, self.window, pixels, out
            )
            if status != NO_ROOM:
                return status
            out.extend(GROWTH)

    def write(self, pixels: Table, out: bytearray, start: int, step: int) -> int:
        """One pass, into `out` from byte `start`. Returns the size of the file."""
        self.step = step
        self.start(step)
        self.open(start)
        self.run(pixels, out, self.budget or _ENDLESS)
        return finish_encoding(self.work, out) + CRC_BYTES


def encode(frame: Frame, header: Header, options: Options) -> bytearray:
    encoder = TileEncoder(frame, header, options)
    out = bytearray(header.size())
    if encoder.budget:
        from dstr.core.compact.budget import fill_file

        size = fill_file(encoder, frame, out)
    else:
        size = encoder.write(frame.pixels, out, len(out), encoder.step)
    header.settings = encoder.step
    header.pack_into(out)
    put_checksum(out, size - CRC_BYTES)
    out[size:] = b""
    return out
