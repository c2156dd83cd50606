"""Take a packet apart, trusting nothing in it."""

import struct
from binascii import crc_hqx
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from dstr.core.compact.steps import fitted
from dstr.core.compact.walk import Grid
from dstr.core.errors import DecodeError
from dstr.core.header import COLOURS, KEYED, PERCEPTUAL, PLACED, VERSION, WIDE, Header, key_bytes
from dstr.core.packets.layout import (
    CHECK_BYTES,
    LAST_PIECE,
    NAME_BYTES,
    PIECE,
    SIZES,
    TAG_BYTES,
    address_shape,
    step_of,
)

LONGEST_PACKET = 0xFFFF
SMALLEST_PACKET = 32  # the least packet_size
TILE_BYTES = 256  # the mean over a picture stays far below: noise at quality 100 takes about 70
CORRUPT = "the packet is corrupt, cut or foreign: its checksum does not match"


@dataclass(frozen=True)
class Label:
    """What all packets of one picture say alike."""

    tag: int
    description: bytes
    count: int  # of data packets

    @property
    def header(self) -> Header:
        return _header(self.description)

    @property
    def coded_size(self) -> tuple[int, int]:
        header = self.header
        factor = 2 if header.sampling == "half" else 1
        return -(-header.width // factor), -(-header.height // factor)

    @property
    def tiles(self) -> int:
        return Grid(*self.coded_size, self.header).total


class Packet(NamedTuple):
    label: Label
    number: int
    body: bytes  # with no zeros at its end


class Run(NamedTuple):
    """A data packet's body. A piece of one tile starts at `offset`, and may not be the `last`."""

    first: int
    tiles: int
    coded: bytes
    offset: int = 0
    last: bool = True


def check_offset(piece: bytes) -> int:
    """What the check of a piece with no zeros at its end is off by: 0, or a fragment's tag."""
    return int.from_bytes(piece[:CHECK_BYTES]) ^ crc_hqx(piece[CHECK_BYTES:], 0xFFFF)


def read_packet(packet: bytes) -> Packet:
    packet = packet.rstrip(b"\0")
    if not CHECK_BYTES < len(packet) <= LONGEST_PACKET or check_offset(packet):
        raise DecodeError(CORRUPT)
    padded = packet + bytes(48)
    start = CHECK_BYTES + TAG_BYTES
    kind, fields = struct.unpack_from(">BH", padded, start)
    if kind >> 6 > VERSION:
        raise DecodeError(f"packet format {kind >> 6} is newer than {VERSION}; update dstr")
    end = (
        start
        + _size_at(padded[start:])
        + (0 if fields >> 10 & 31 else 4)
        + (NAME_BYTES if fields >> 15 else 0)
    )
    digits = (kind & 3) + 1
    count, number = (int.from_bytes(padded[at : at + digits]) for at in (end, end + digits))
    label = Label(int.from_bytes(padded[CHECK_BYTES:start]), padded[start:end], count)
    tiles, body = label.tiles, packet[end + 2 * digits :]
    if not count or number >= max(count, 0xFFFF):
        raise DecodeError(f"the packet is corrupt: it claims to be number {number} of {count}")
    if count > _most_packets(tiles, end + 2 * digits):
        raise DecodeError(f"the packet is corrupt: {tiles} tiles cannot fill {count} packets")
    if number < count:
        read_run(body, tiles)
    return Packet(label, number, body)


def _most_packets(tiles: int, head: int) -> int:
    """If every tile went in pieces, in the smallest packets."""
    piece = (SMALLEST_PACKET - head & ~1) - address_shape(tiles)[0] - 2
    return tiles * -(-TILE_BYTES // max(piece, 1))


def read_run(body: bytes, tiles: int) -> Run:
    size, count_bits = address_shape(tiles)
    padded = body.ljust(size + 2, b"\0")
    first, count = divmod(int.from_bytes(padded[:size]), 1 << count_bits)
    more = int.from_bytes(padded[size : size + 2])
    if count:
        run = Run(first, count, body[size:])
    elif more & PIECE:
        run = Run(first, 1, body[size + 2 :], more % LAST_PIECE, bool(more & LAST_PIECE))
    else:
        run = Run(first, more, body[size + 2 :])
    if not 0 < run.tiles <= tiles - first:
        raise DecodeError("the packet is corrupt: its tiles are not in the picture")
    return run


def _size_at(description: bytes) -> int:
    """Where a size would be spelled out: after version 2's features, and their key."""
    return 3 if description[0] >> 6 < 2 else 4 + key_bytes(description[3])


@lru_cache(64)
def _header(description: bytes) -> Header:
    kind, fields = struct.unpack_from(">BH", description)
    code, at = fields >> 10 & 31, _size_at(description)
    size = SIZES[code - 1] if code else int.from_bytes(description[at : at + 4])
    header = Header(size >> 16, size & 0xFFFF, "compact", COLOURS[kind >> 4 & 3])
    header.features, header.key = int.from_bytes(description[3:at][:1]), description[4:at]
    if header.features & ~(PERCEPTUAL | KEYED | PLACED | WIDE):
        raise DecodeError(f"packets have no features {header.features:#04x}; update dstr")
    if (
        kind >> 6 != header.version()
        or header.colour == "grey16"
        or not header.width * header.height
    ):
        raise DecodeError("the packet is corrupt: it describes no picture")
    header.sampling = "half" if kind & 8 else "full"
    header.transform = "dct" if kind & 4 else "dstr"
    header.settings = step_of(fields & 1023, fitted(header)[1])
    header.table_set = description[-NAME_BYTES:] if fields >> 15 else b""
    return header
