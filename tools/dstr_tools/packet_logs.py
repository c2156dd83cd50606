"""Packet logs: one packet a line, in hex or base64, however a gateway saved them."""

import base64
import json
import re
from collections.abc import Iterable, Iterator

ENCODINGS = ("hex", "base64")
SUFFIXES = {"hex": ".hex", "base64": ".b64"}

_LINE_END = re.compile(r"\r*\n|\r")
# Byte-order marks of logs that were joined, zero-width spaces, padding, and DOS's end of file.
_INVISIBLE = re.compile("[\ufeff\u200b\0\x1a]")
_HEX_SEPARATOR = re.compile(r"(?:[\s,;:-]|0x|\\x)+", re.IGNORECASE)


def format_log(packets: Iterable[bytes], encoding: str = "hex") -> str:
    lines = (p.hex() if encoding == "hex" else base64.b64encode(p).decode() for p in packets)
    return "".join(f"{line}\n" for line in lines)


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
