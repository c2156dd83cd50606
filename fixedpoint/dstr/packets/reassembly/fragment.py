"""Take a fragment apart. Nearly any bytes read as one: only a header's checksum confirms it."""

from typing import NamedTuple

from dstr.core.errors import DecodeError
from dstr.core.fragments.cutter import FIRST, LAST, OVERHEAD, PARITY, SMALLEST, Stream
from dstr.core.header import MAGIC
from dstr.core.reading import read_header
from dstr.packets.reading import check_offset


class Fragment(NamedTuple):
    tag: int
    number: int
    payload: bytes

    @property
    def is_parity(self) -> bool:
        return self.number >= PARITY

    def offset(self, length: int) -> int:
        """Where a data fragment lies in a stream of `length` bytes."""
        room = len(self.payload)
        return length - room if self.number == LAST else (self.number - FIRST) * room


def read_fragment(piece: bytes) -> Fragment | None:
    """None for a packet, whose check is off by nothing, and for what is too short or long."""
    piece = piece.rstrip(b"\0")
    number = int.from_bytes(piece[-2:], "little")
    if not (OVERHEAD + 1 if number == LAST else SMALLEST) <= len(piece) <= 0xFFFF:
        return None
    tag = check_offset(piece)
    return Fragment(tag, number, piece[2:-2]) if tag else None


def read_file(data: bytes) -> Fragment | None:
    """A whole file, as its own only fragment. None, if it does not start with a good header."""
    if not data.startswith(MAGIC):
        return None
    try:
        read_header(data)
    except DecodeError:
        return None
    try:
        stream = Stream(data)
    except ValueError as error:
        raise DecodeError(str(error)) from None
    return Fragment(stream.tag, LAST, stream.read(0, stream.length))


def as_file(stream: bytes) -> bytes:
    """The start of a stream, with its magic and version given back."""
    return MAGIC + bytes([stream[0] >> 6]) + stream[3:]


def claimed_length(stream: bytes) -> int:
    return int.from_bytes(stream[:3]) % (1 << 22)


def numbers_of(count: int) -> list[int]:
    """Those of a file's data fragments, in order."""
    return [*range(FIRST, FIRST + count - 1), LAST]
