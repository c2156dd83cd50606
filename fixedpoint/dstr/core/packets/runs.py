"""Cut a picture's tiles into runs, each coded afresh, that fit a packet's body."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.packets.layout import LAST_PIECE, LONGEST_RUN, PIECE, address_shape
from dstr.kernels.compact.state import BEFORE, FULL, STOP, TILE
from dstr.kernels.range_coder import FULL_RANGE, LIMIT, LOW, POSITION, RANGE, finish_encoding

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dstr.core.compact.encoder import TileEncoder
    from dstr.runtime import Table

_START = 1  # the coder looks at the byte before its first
_HINT_BYTES = 48  # hints stop near this, whatever the room


class Cutter:
    """Makes bodies of `room` bytes at most, with no zeros at their ends."""

    def __init__(self, encoder: TileEncoder, pixels: Table) -> None:
        self.encoder = encoder
        self.pixels = pixels
        self.out = bytearray(_HINT_BYTES)
        self.address_bytes, self.count_bits = address_shape(encoder.total)
        self.short_run = (1 << self.count_bits) - 1

    def bodies(self, step: int, room: int, hinted: bool) -> Iterator[bytes]:
        encoder, work = self.encoder, self.encoder.work
        room -= self.address_bytes
        count = 0
        encoder.start(step)
        while work[TILE] < encoder.total:
            first = work[TILE]
            self._open(count if hinted else 0)
            coded = self._close(self._fill(room))
            count = work[TILE] - first
            if count > self.short_run:
                yield self._body(first, 0, count.to_bytes(2, "big") + coded)
            elif len(coded) <= room:
                yield self._body(first, count, coded)
            else:
                for start in range(0, len(coded), room - 2):
                    end = start + room - 2
                    place = PIECE | (LAST_PIECE if end >= len(coded) else 0) | start
                    yield self._body(first, 0, place.to_bytes(2, "big") + coded[start:end])

    def _body(self, first: int, count: int, rest: bytes) -> bytes:
        address = (first << self.count_bits | count).to_bytes(self.address_bytes, "big")
        return (address + rest).rstrip(b"\0")

    def _open(self, tiles_to_hint: int) -> None:
        encoder = self.encoder
        encoder.open(_START)
        if encoder.border:
            from dstr.kernels.packets.hints import put_hints

            encoder.work[LIMIT] = _HINT_BYTES
            columns = tiles_to_hint // encoder.slots * (encoder.side >> 3)
            put_hints(encoder.work, self.out, encoder.models, encoder.edges, columns)
        encoder.forget()

    def _fill(self, room: int) -> int:
        """Code one tile, whatever it takes, and as many more as fit. Returns the last status."""
        encoder, work = self.encoder, self.encoder.work
        first = work[TILE]
        work[STOP] = first + 1
        taken_back = encoder.run(self.pixels, self.out)
        for most, space in (self.short_run, room), (LONGEST_RUN, room - 2):
            work[FULL] = _START + space - 1  # the coder may need one byte to end
            if taken_back or work[POSITION] > work[FULL]:
                break
            work[STOP] = min(first + most, encoder.total)
            taken_back = encoder.run(self.pixels, self.out)
        return taken_back

    def _close(self, taken_back: int) -> bytes:
        work, out = self.encoder.work, self.out
        if taken_back:
            work[LOW] = work[BEFORE]
            work[RANGE] = work[BEFORE + 1]
            work[POSITION] = work[BEFORE + 2]
            if out[work[POSITION] - 1] != work[BEFORE + 3]:
                # That tile carried into the bytes before it. The carry is in the interval: keep it.
                work[LOW] = max(work[LOW] - FULL_RANGE, 0)
        gap = -work[LOW] % FULL_RANGE
        if gap < work[RANGE]:  # zeros alone can end the run
            work[LOW] += gap
        return bytes(out[_START : finish_encoding(work, out)]).rstrip(b"\0")
