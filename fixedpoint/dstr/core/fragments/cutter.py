"""Cut a file into fragments.

    check, 2 bytes | payload | number, 2 bytes

The check is a packet's, but off by the file's tag. So it names the file, and no reader takes a
fragment for a packet. The number ends on a byte that is never 0, which shows where padding starts.
"""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING

from dstr.core.header import MAGIC, MODES, VERSION
from dstr.core.options import Options
from dstr.kernels.checksum import CRC_BYTES, CRC_START, crc24
from dstr.kernels.packets.checksum import crc16
from dstr.runtime import as_bytes, uint16s

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dstr.runtime import Table

OVERHEAD = 4
SMALLEST = 11
LONGEST_STREAM = 0x3FFFFF
MOST_PARITY = 1024

# The numbers. Parity fragment n has PARITY + 16 n, plus the count of data fragments modulo 16.
FIRST = 0x0100
LAST = 0xBFFF
PARITY = 0xC000


def fragments(data: Table, size: int, parity: int = 0, start: int = 0) -> Iterator[bytes]:
    """The data fragments from byte `start` on, then the parity. All is checked at the call."""
    options = Options({"size": size, "parity": parity, "start": start})
    room = options.integer("size", SMALLEST, 0xFFFF) - OVERHEAD
    if room < 0:
        raise ValueError("size=None is no number of bytes")
    parity = options.integer("parity", 0, MOST_PARITY)
    start = options.integer("start", 0, LONGEST_STREAM)
    stream = Stream(data)
    room = min(room, stream.length)
    count = (stream.length + room - 1) // room
    if FIRST + count - 1 > LAST:
        least = (stream.length + LAST - FIRST) // (LAST - FIRST + 1) + OVERHEAD
        raise ValueError(f"size={size} cuts this file into too many fragments; it takes {least}")
    sums, numbers = bytearray(parity * room), uint16s(parity)
    if parity:
        from dstr.kernels.fragments.parity import add_to_sums
    for n in range(parity):
        numbers[n] = PARITY | n << 4 | count & 15

    def generate() -> Iterator[bytes]:
        for n in range(count):
            number = FIRST + n if n + 1 < count else LAST
            payload = stream.read(n * room, room)
            if parity:
                row = payload + bytes(room - len(payload))
                add_to_sums(sums, numbers, parity, row, room, number)
            if n * room + len(payload) > start:
                yield _wrap(stream.tag, payload, number)
        for n in range(parity):
            yield _wrap(stream.tag, bytes(sums[n * room : (n + 1) * room]), numbers[n])

    return generate()


class Stream:
    """What fragments carry: the file with its length in place of its magic, and always sealed."""

    def __init__(self, data: Table) -> None:
        self.owner = data
        self.file = file = as_bytes(data)
        if len(file) < 14 or bytes(file[:2]) != MAGIC or not 0 < file[2] <= VERSION:
            raise ValueError("fragments are cut from a dstr file, as encode gives it; this is none")
        crc = crc24(CRC_START, 0, file, len(file))
        self.tail = b""
        if file[3] >> 6 == MODES.index("fixed"):  # the one mode with no checksum at its end
            self.tail = crc.to_bytes(CRC_BYTES, "big")
        elif crc:
            raise ValueError("the file is truncated or corrupted: its checksum does not match")
        self.length = length = len(file) + len(self.tail)
        if length > LONGEST_STREAM:
            raise ValueError(f"fragments carry at most {LONGEST_STREAM} bytes, not {length}")
        self.head = (file[2] << 22 | length).to_bytes(3, "big")
        if not self.tail:
            while not file[length - 1]:  # else all padded files would have one tag
                length -= 1
        self.tag = int.from_bytes(self.read(length - CRC_BYTES, CRC_BYTES), "big") % 0xFFFF + 1

    def read(self, at: int, count: int) -> bytes:
        part = bytes(self.file[at : at + count])
        if not at:
            part = self.head + part[3:]
        return part + self.tail[max(at - len(self.file), 0) :][: count - len(part)]


def _wrap(tag: int, payload: bytes, number: int) -> bytes:
    contents = payload + struct.pack("<H", number)
    return struct.pack(">H", crc16(contents, len(contents)) ^ tag) + contents
