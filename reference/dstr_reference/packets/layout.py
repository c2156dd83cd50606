"""A packet: check, tag, description, count, number, body."""

import struct
from binascii import crc_hqx
from dataclasses import dataclass, replace

from dstr_reference.compact.fitted import quality_steps
from dstr_reference.compact.quantizer import COARSEST
from dstr_reference.compact.tiles import M, Tile, tile_order
from dstr_reference.container import COLOURS, DecodeError, Header, key_bytes

SIZES = (
    (32, 24), (64, 48), (64, 64), (80, 60), (96, 96), (120, 160), (128, 96), (128, 128),
    (160, 120), (176, 144), (240, 176), (240, 240), (240, 320), (256, 192), (256, 256), (320, 240),
    (320, 320), (324, 244), (352, 288), (384, 288), (400, 296), (480, 320), (512, 512), (640, 480),
    (640, 512), (800, 600), (1024, 768), (1280, 720), (1280, 1024), (1600, 1200), (1920, 1080),
)  # fmt: skip
PIECE, LAST_PIECE = 0x8000, 0x4000


def grade_steps(header: Header) -> list[int]:
    """The 1024 steps that a packet can name: 8 from each quality to the next, then coarser ones."""
    knots = [*reversed(quality_steps(header)), COARSEST]
    spans = zip(knots, knots[1:], [8] * 99 + [231], strict=False)
    return [a + (b - a) * n // count for a, b, count in spans for n in range(count)] + [COARSEST]


def check(contents: bytes) -> bytes:
    return crc_hqx(contents.rstrip(b"\0"), 0xFFFF).to_bytes(2)


@dataclass(frozen=True)
class Description:
    header: Header  # its `settings` are the step
    grade: int
    digits: int  # the bytes of the count, and of the number

    def write(self) -> bytes:
        header, size = self.header, (self.header.width, self.header.height)
        kind = 64 * header.version + 16 * COLOURS.index(header.colour) + self.digits - 1
        kind += 8 * (header.sampling == "half") + 4 * (header.transform == "dct")
        code = SIZES.index(size) + 1 if size in SIZES else 0
        fields = struct.pack(
            ">BH", kind, 2**15 * bool(header.table_set) + 2**10 * code + self.grade
        )
        spelled = b"" if code else struct.pack(">HH", *size)
        return fields + header.extension + spelled + header.table_set[:2]

    @classmethod
    def read(cls, data: bytes) -> tuple["Description", bytes]:
        """The description that `data` starts with, and the rest."""
        kind, fields = struct.unpack_from(">BH", data)
        code, grade = fields // 2**10 % 32, fields % 2**10
        features = data[3] if kind // 64 == 2 else 0
        at = 3 + bool(features) + key_bytes(features)
        width, height = SIZES[code - 1] if code else struct.unpack_from(">HH", data, at)
        if kind // 64 != 1 + bool(features) or kind // 16 % 4 == 3 or not width * height:
            raise DecodeError("the packet is of another version, or describes no picture")
        rest, named = data[at if code else at + 4 :], 2 * (fields // 2**15)
        transform = "dct" if kind & 4 else "dstr"
        names = COLOURS[kind // 16 % 4], "half" if kind & 8 else "full", transform
        header = Header(width, height, "compact", *names, 0, rest[:named], features, data[4:at])
        header = replace(header, settings=grade_steps(header)[grade])
        return cls(header, grade, kind % 4 + 1), rest[named:]


class Slots:
    """The tiles by number. Each unit takes as many numbers, even where a tile of it is absent."""

    def __init__(self, shape: tuple[int, int], header: Header) -> None:
        self.span = 2 if header.colour == "4:2:0" else 1  # luma tiles to a unit's side
        self.border = int(header.transform == "dstr")
        chroma = 0 if header.colour == "grey" else 2
        self.per_unit = chroma + self.span**2
        down, self.across = (-(-side // (M * self.span)) + self.border for side in shape)
        self.tiles: list[Tile | None] = [None] * (down * self.across * self.per_unit)
        for tile in tile_order(shape, header.colour, header.transform):
            (row, y), (column, x) = (divmod(n, 1 if tile.plane else self.span) for n in tile[1:])
            unit = (row + self.border) * self.across + column + self.border
            slot = tile.plane - 1 if tile.plane else chroma + self.span * y + x
            self.tiles[unit * self.per_unit + slot] = tile
        first_bits = (len(self.tiles) - 1).bit_length()
        self.address_bytes = -(-(first_bits + 5) // 8)
        self.count_bits = 8 * self.address_bytes - first_bits

    def unit(self, slot: int) -> tuple[int, int]:
        """Its row and column, from -1 with DSTr."""
        row, column = divmod(slot // self.per_unit, self.across)
        return row - self.border, column - self.border
