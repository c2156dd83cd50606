"""The header that starts every file, and its writer."""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING

from dstr.kernels.checksum import CRC_BYTES, CRC_START, crc24

if TYPE_CHECKING:
    from dstr.runtime import Bytes

MAGIC = b"\xd5r"
VERSION = 2  # the newest. A stream with no features is of version 1
LAYOUT = ">2sBBBHHH"

MODES = ("compact", "fixed", "subband")
COLOURS = ("grey", "4:2:0", "4:4:4", "grey16")
SAMPLINGS = ("full", "half", "orthogonal", "zigzag")
TRANSFORMS = ("dstr", "dct", "lot", "dst", "hadamard", "9/7", "5/3", "med2", "med4", "med6")

# The features: what version 1 cannot say.
PERCEPTUAL = 1
KEYED = 2
SIGNED = 4
BOUNDED = 8
PLACED = 16  # a keyed picture is a part of its key
WIDE = 32  # its difference from the key is halved, so that all of it fits a byte


def key_bytes(features: int) -> int:
    return (11 if features & PLACED else 7) if features & KEYED else 0


class Header:
    """`width` and `height` are the picture's; with sampling, the coded frame is smaller."""

    def __init__(self, width: int, height: int, mode: str, colour: str) -> None:
        self.width = width
        self.height = height
        self.mode = mode
        self.colour = colour
        self.sampling = "full"
        self.transform = "dstr"
        self.settings = 0  # 16 bits that each mode defines
        self.table_set = b""  # the four bytes that name a trained set
        self.features = 0
        self.key = b""  # if KEYED: the key's name, and how its picture is matched to this one

    def version(self) -> int:
        return 2 if self.features else 1

    def pack(self) -> bytearray:
        out = bytearray(self.size())
        self.pack_into(out)
        return out

    def pack_into(self, out: Bytes) -> None:
        kind = (
            MODES.index(self.mode) << 6
            | COLOURS.index(self.colour) << 4
            | SAMPLINGS.index(self.sampling) << 2
            | bool(self.table_set) << 1
        )
        transform = TRANSFORMS.index(self.transform)
        struct.pack_into(
            LAYOUT,
            out,
            0,
            MAGIC,
            self.version(),
            kind,
            transform,
            self.width,
            self.height,
            self.settings,
        )
        end = self.size() - CRC_BYTES
        more = self._more()
        out[end - len(more) : end] = more
        put_checksum(out, end)

    def size(self) -> int:
        return struct.calcsize(LAYOUT) + len(self._more()) + CRC_BYTES

    def _more(self) -> bytes:
        return (bytes((self.features,)) if self.features else b"") + self.key + self.table_set


def put_checksum(data: Bytes, end: int) -> None:
    """Write the checksum of data[:end] after it."""
    crc = crc24(CRC_START, 0, data, end)
    struct.pack_into(">BH", data, end, crc >> 16, crc & 0xFFFF)


def seal(data: bytearray) -> bytearray:
    """Append the checksum of all of `data`."""
    data.extend(b"\0\0\0")
    put_checksum(data, len(data) - CRC_BYTES)
    return data
