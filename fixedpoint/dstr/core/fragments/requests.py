"""A gateway's request for the packets or fragments that it lacks.

    check, 2 bytes | steps

The check covers the picture's tag too, which is not sent. Each step is a byte that passes over
some places, or asks for some.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.packets.checksum import crc16

if TYPE_CHECKING:
    from dstr.runtime import Table

# Step s below RUN passes over s - 1 places and asks for one. RUN + s asks for s + 1 in a row.
# LEAP + s passes over (s + 1) * LEAP_PLACES.
RUN = 0x80
LEAP = 0xC0
LEAP_PLACES = 127


def read_request(message: Table, piece: Table) -> list[int] | None:
    """The places of the pieces to send again: none, if the picture is complete.

    `piece` is any packet or fragment of the picture. None, if the message is not about that one.
    """
    message, piece = bytes(message), bytes(piece)
    contents = piece[2:].rstrip(b"\0")
    tag = int.from_bytes(piece[:2], "big") ^ crc16(contents, len(contents))
    steps = message[2:].rstrip(b"\0")
    if message[:2] != check_of(tag or int.from_bytes(piece[2:5], "big"), steps):
        return None
    places: list[int] = []
    place = 0
    for step in steps:
        if step >= LEAP:
            place += (step - LEAP + 1) * LEAP_PLACES
        elif step >= RUN:
            places.extend(range(place, place + step - RUN + 1))
            place = places[-1] + 1
        elif step:
            place += step
            places.append(place - 1)
    return places


def check_of(tag: int, steps: bytes) -> bytes:
    covered = b"?" + tag.to_bytes(3, "big") + steps
    return crc16(covered, len(covered)).to_bytes(2, "big")
