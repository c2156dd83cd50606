"""Cut a picture's tiles into runs, each coded afresh, that fit a packet's body."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.packets.layout import LAST_PIECE, LONGEST_RUN, PIECE, address_shape
from dstr.kernels.compact.state import BEFORE, FULL, STOP, TILE
from dstr.kernels.range_coder import FULL_RANGE, LOW, POSITION, RANGE, finish_encoding

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dstr.core.compact.encoder import TileEncoder
    from dstr.runtime import Table

_START = 1  # the coder looks at the byte before its first


def bodies(encoder: TileEncoder, pixels: Table, step: int, room: int) -> Iterator[bytes]:
    """The data packets' bodies, of `room` bytes at most, with no zeros at their ends."""
    work, out = encoder.work, bytearray(_START + 1)
    size, count_bits = address_shape(encoder.total)
    room -= size
    short_run = (1 << count_bits) - 1

    def body(first: int, count: int, rest: bytes) -> bytes:
        return ((first << count_bits | count).to_bytes(size, "big") + rest).rstrip(b"\0")

    encoder.start(step)
    while work[TILE] < encoder.total:
        first = work[TILE]
        coded = _code_run(encoder, pixels, out, short_run, room)
        count = work[TILE] - first
        if count > short_run:
            yield body(first, 0, count.to_bytes(2, "big") + coded)
        elif len(coded) <= room:
            yield body(first, count, coded)
        else:
            for start in range(0, len(coded), room - 2):
                end = start + room - 2
                place = PIECE | (LAST_PIECE if end >= len(coded) else 0) | start
                yield body(first, 0, place.to_bytes(2, "big") + coded[start:end])


def _code_run(
    encoder: TileEncoder, pixels: Table, out: bytearray, short_run: int, room: int
) -> bytes:
    """One tile, whatever it takes, and as many more as fit. A long run has two bytes less."""
    work = encoder.work
    first = work[TILE]
    encoder.forget()
    encoder.open(_START)
    work[STOP] = first + 1
    taken_back = encoder.run(pixels, out)
    for most, space in (short_run, room), (LONGEST_RUN, room - 2):
        work[FULL] = _START + space - 1  # the coder may need one byte to end
        if taken_back or work[POSITION] > work[FULL]:
            break
        work[STOP] = min(first + most, encoder.total)
        taken_back = encoder.run(pixels, out)

    if taken_back:
        work[LOW] = work[BEFORE]
        work[RANGE] = work[BEFORE + 1]
        work[POSITION] = work[BEFORE + 2]
        if out[work[POSITION] - 1] != work[BEFORE + 3]:
            # That tile carried into the bytes before it. The carry lies in the interval: keep it.
            work[LOW] = max(work[LOW] - FULL_RANGE, 0)
    gap = -work[LOW] % FULL_RANGE
    if gap < work[RANGE]:  # zeros alone can end the run
        work[LOW] += gap
    return bytes(out[_START : finish_encoding(work, out)]).rstrip(b"\0")
