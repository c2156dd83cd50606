"""Packet logs: one packet a line, in hex or base64, however a gateway saved them."""

import base64
import json
import re
import sys
from collections.abc import Iterable, Iterator

import dstr
from dstr.core.header import MAGIC
from dstr.packets import Picture
from dstr_tools.files.messages import say

SUFFIXES = {"hex": ".hex", "base64": ".b64"}

_LINE_END = re.compile(r"\r*\n|\r")
# Byte-order marks of logs that were joined, zero-width spaces, padding, DOS's end of file, and a
# serial monitor's colour codes.
_INVISIBLE = re.compile(r"[\ufeff\u200b\0\x1a]|\x1b\[[0-9;]*[A-Za-z]")
_HEX_SEPARATOR = re.compile(r"(?:[\s,;:-]|0x|\\x)+", re.IGNORECASE)


def format_log(packets: Iterable[bytes], encoding: str = "hex") -> str:
    lines = (p.hex() if encoding == "hex" else base64.b64encode(p).decode() for p in packets)
    return "".join(f"{line}\n" for line in lines)


def is_log(data: bytes) -> bool:
    """Whatever does not start as a dstr file is tried as a log."""
    return not MAGIC.startswith(data[: len(MAGIC)])


def pictures_in(data: bytes, max_pixels: int | None = None) -> list[Picture]:
    """In the order first heard. Each line that is no packet gets a notice."""
    receiver = dstr.Receiver(sys.maxsize, sys.maxsize, max_pixels=max_pixels)
    faults, refused = [], ""
    for number, packet in parse_log(data):
        dropped = receiver.dropped
        if packet is None:
            faults.append(f"line {number}: it is neither hex nor base64")
        elif receiver.add(packet) is None and receiver.dropped > dropped:
            faults.append(f"line {number}: {receiver.last_error}")
            refused = refused or f" ({faults[-1]})"
    if not receiver.pictures:
        raise dstr.DecodeError(
            f"not a dstr file, nor a log with a good packet in hex or base64{refused}"
        )
    for fault in faults:
        say("notice", fault)
    return receiver.pictures


def parse_log(data: bytes) -> Iterator[tuple[int, bytes | None]]:
    """Each line's number and bytes, or None if it is neither hex nor base64.

    Blank lines and comments, which start with #, are passed over.
    """
    # JSON's rule suits any ASCII text: a byte-order mark, or else where the zero bytes are.
    text = data.decode(json.detect_encoding(data), "replace")
    for number, line in enumerate(_LINE_END.split(_INVISIBLE.sub("", text)), 1):
        line = line.strip()
        if line and not line.startswith("#"):
            line = line.rstrip(",;").strip("\"'")
            yield number, _from_hex(line) or _from_base64(line)


def _from_hex(line: str) -> bytes | None:
    groups = _HEX_SEPARATOR.split(line)
    try:
        # Arduino's print(byte, HEX) drops a leading zero.
        return bytes.fromhex(" ".join(group.zfill(2) for group in groups if group))
    except ValueError:
        return None


def _from_base64(line: str) -> bytes | None:
    digits = "".join(line.split()).rstrip("=")
    try:
        return base64.b64decode(digits + "=" * (-len(digits) % 4), "-_", validate=True) or None
    except ValueError:
        return None
