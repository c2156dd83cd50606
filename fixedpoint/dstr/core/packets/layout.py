"""The fields of a packet, and how they are written.

    check, 2 bytes | tag, 3 | description, 3 to 16 | count | number | body

From the tag to the count is the *label*, which all packets of a picture share. A data packet's
body is the *address* of a run of tiles, and then their range-coded bytes.
"""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING

from dstr.core.compact.steps import COARSEST
from dstr.core.header import COLOURS
from dstr.kernels.packets.checksum import crc16

if TYPE_CHECKING:
    from dstr.core.header import Header

CHECK_BYTES = 2
TAG_BYTES = 3
NAME_BYTES = 2  # of a table set's name

# Camera sizes that have a code, from 1 on, each as width << 16 | height. Code 0 spells a size out.
SIZES = (
    32 << 16 | 24, 64 << 16 | 48, 64 << 16 | 64, 80 << 16 | 60, 96 << 16 | 96, 120 << 16 | 160,
    128 << 16 | 96, 128 << 16 | 128, 160 << 16 | 120, 176 << 16 | 144, 240 << 16 | 176,
    240 << 16 | 240, 240 << 16 | 320, 256 << 16 | 192, 256 << 16 | 256, 320 << 16 | 240,
    320 << 16 | 320, 324 << 16 | 244, 352 << 16 | 288, 384 << 16 | 288, 400 << 16 | 296,
    480 << 16 | 320, 512 << 16 | 512, 640 << 16 | 480, 640 << 16 | 512, 800 << 16 | 600,
    1024 << 16 | 768, 1280 << 16 | 720, 1280 << 16 | 1024, 1600 << 16 | 1200, 1920 << 16 | 1080,
)  # fmt: skip

LAST_GRADE = 1023
_QUALITY_1 = 792  # grades 0, 8, ... 792 are qualities 100, 99, ... 1

# An address whose count of tiles is 0 goes on for two bytes: a longer count, or these flags and
# the place of a piece in a tile that is too large for one packet.
PIECE = 0x8000
LAST_PIECE = 0x4000
LONGEST_RUN = 0x7FFF


def step_of(grade: int, steps: bytes) -> int:
    """The step for a grade: on the line between two qualities' steps, or on to the coarsest."""
    at = 198 - 2 * min(grade >> 3, 99)
    fine: int = struct.unpack_from("<H", steps, at)[0]
    if grade >= _QUALITY_1:
        return fine + (COARSEST - fine) * (grade - _QUALITY_1) // (LAST_GRADE - _QUALITY_1)
    coarse: int = struct.unpack_from("<H", steps, at - 2)[0]
    return fine + ((coarse - fine) * (grade & 7) >> 3)


def grade_of(step: int, steps: bytes) -> int:
    """The first grade that is no finer than `step`."""
    grade = LAST_GRADE
    for bit in range(9, -1, -1):
        if step_of(grade - (1 << bit), steps) >= step:
            grade -= 1 << bit
    return grade


def describe(header: Header, grade: int, digits: int) -> bytes:
    """The description. `digits` is how many bytes the count and the number each take."""
    size = struct.pack(">HH", header.width, header.height)
    key = header.width << 16 | header.height
    code = SIZES.index(key) + 1 if key in SIZES else 0
    kind = (
        header.version() << 6
        | COLOURS.index(header.colour) << 4
        | (header.sampling == "half") << 3
        | (header.transform == "dct") << 2
        | digits - 1
    )
    fields = struct.pack(">BH", kind, bool(header.table_set) << 15 | code << 10 | grade)
    features = bytes((header.features,)) + header.key if header.features else b""
    return fields + features + (b"" if code else size) + header.table_set[:NAME_BYTES]


def address_shape(tiles: int) -> tuple[int, int]:
    """An address's bytes, and how many of its low bits count tiles: 5 to 12."""
    bits = 0
    while (tiles - 1) >> bits:
        bits += 1
    size = (bits + 12) >> 3
    return size, 8 * size - bits


def seal(contents: bytes) -> bytes:
    """Put the check in front. Zeros at the end say nothing, so a link may add or drop them."""
    contents = contents.rstrip(b"\0")
    return struct.pack(">H", crc16(contents, len(contents))) + contents
