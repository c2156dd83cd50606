"""The header, and the checksum that guards it."""

import struct
from dataclasses import dataclass

MAGIC = b"\xd5r"
VERSION = 2
PERCEPTUAL, KEYED, SIGNED, BOUNDED, PLACED, WIDE = 1, 2, 4, 8, 16, 32  # version 2's features
MODES = ("compact", "fixed", "subband")
COLOURS = ("grey", "4:2:0", "4:4:4", "grey16")
SAMPLINGS = ("full", "half", "orthogonal", "zigzag")
TRANSFORMS = ("dstr", "dct", "lot", "dst", "hadamard", "9/7", "5/3", "med2", "med4", "med6")
FIELDS = struct.Struct(">2sBBBHHH")


class DecodeError(ValueError):
    """The data is no dstr stream, or is cut, damaged or too new."""


def key_bytes(features: int) -> int:
    return (11 if features & PLACED else 7) if features & KEYED else 0


def checksum(data: bytes) -> bytes:
    """The remainder by x^24 + x^10 + x^9 + x^6 + x^4 + x^3 + x + 1, starting from 0x555555."""
    remainder = 0x555555
    for byte in data:
        remainder ^= byte << 16
        for _ in range(8):
            remainder = remainder << 1 ^ (0x100065B if remainder >> 23 else 0)
    return remainder.to_bytes(3, "big")


@dataclass(frozen=True)
class Header:
    width: int
    height: int
    mode: str
    colour: str
    sampling: str = "full"
    transform: str = "dstr"
    settings: int = 0
    table_set: bytes = b""
    features: int = 0
    key: bytes = b""

    @property
    def version(self) -> int:
        return 2 if self.features else 1

    @property
    def extension(self) -> bytes:
        """What version 2 adds."""
        return bytes([self.features]) + self.key if self.features else b""

    def write(self) -> bytes:
        kind = (
            64 * MODES.index(self.mode)
            + 16 * COLOURS.index(self.colour)
            + 4 * SAMPLINGS.index(self.sampling)
            + 2 * bool(self.table_set)
        )
        transform = TRANSFORMS.index(self.transform)
        fields = MAGIC, self.version, kind, transform, self.width, self.height, self.settings
        data = FIELDS.pack(*fields) + self.extension + self.table_set
        return data + checksum(data)

    @property
    def size(self) -> int:
        return FIELDS.size + len(self.extension + self.table_set) + 3

    @classmethod
    def read(cls, data: bytes) -> "Header":
        if not MAGIC.startswith(data[:2]):
            raise DecodeError("not a dstr file")
        if len(data) < FIELDS.size + 3:
            raise DecodeError("the file is truncated inside its header")
        _, version, kind, transform, width, height, settings = FIELDS.unpack_from(data)
        if not 1 <= version <= VERSION:
            raise DecodeError(f"format version {version} is not from 1 to {VERSION}")
        features = data[FIELDS.size] if version > 1 else 0
        key_end = FIELDS.size + (version > 1) + key_bytes(features)
        end = key_end + (4 if kind & 2 else 0)
        if checksum(data[:end]) != data[end : end + 3]:
            raise DecodeError("the header is damaged: its checksum does not match")
        if kind // 64 >= len(MODES) or transform >= len(TRANSFORMS) or not width * height:
            raise DecodeError("the header names an unknown mode or transform, or no pixels")
        names = MODES[kind // 64], COLOURS[kind // 16 % 4], SAMPLINGS[kind // 4 % 4]
        more = data[key_end:end], features, data[FIELDS.size + 1 : key_end]
        return cls(width, height, *names, TRANSFORMS[transform], settings, *more)
