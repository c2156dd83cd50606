"""Which key a stream has, and how its picture is laid over it."""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING

from dstr.core.header import KEYED, PLACED, WIDE

if TYPE_CHECKING:
    from dstr.core.header import Header

MOST_SHIFT = 7


class Match:
    """Pixel (x, y) is predicted by the key's (x + `x`, y + `y`), times a gain, plus an offset."""

    wide = 0  # 1 if the difference is halved

    def __init__(self, x: int, y: int, gain_q7: int = 128, offset: int = 0) -> None:
        self.x, self.y, self.gain_q7, self.offset = x, y, gain_q7, offset

    def write(self, header: Header, name: bytes, changed: int) -> None:
        """`changed` is the share of tiles that differ, in 250ths."""
        x, y = max(self.x - MOST_SHIFT, 0), max(self.y - MOST_SHIFT, 0)
        shift = (self.x - x + 8) << 4 | self.y - y + 8
        header.features |= KEYED | WIDE * self.wide | (PLACED if x or y else 0)
        header.key = name + struct.pack(">BBbB", changed, self.gain_q7, self.offset, shift)
        if x or y:
            header.key += struct.pack(">HH", x, y)


def read_match(header: Header) -> Match:
    gain_q7, offset, shift, x, y = struct.unpack_from(">BbBHH", header.key + bytes(4), 4)
    match = Match(x + (shift >> 4) - 8, y + (shift & 15) - 8, gain_q7, offset)
    match.wide = header.features // WIDE & 1
    return match
