"""Find the bytes that a line of text may spell. Their own checks tell later which are meant."""

import base64
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

SHORTEST = 5  # a fragment with one byte of a file
MOST_FIELDS = 12  # of a line; the longest are kept
_MOST_MATCHES = 200  # of one kind in a line

_HEX_SEPARATOR = re.compile(r"(?:[\s,;:-]|0x|\\x)+", re.IGNORECASE)
_ONLY_HEX = re.compile(r"[0-9a-fx\\\s,;:-]+", re.IGNORECASE)
_HEX_WORD = re.compile(r"(?<![0-9a-z])(?:0x)?((?:[0-9a-f]{2}){5,}+)(?![0-9a-z])", re.IGNORECASE)
_BYTE = r"(?:0x|\\x)?[0-9a-f]{1,2}(?![0-9a-z])"
_HEX_RUN = re.compile(rf"(?<![0-9a-z]){_BYTE}(, |[ ,:-]|(?=\\x)){_BYTE}(?:\1{_BYTE}){{3,}}+", re.I)
_DECIMAL_RUN = re.compile(r"(?<![\w.-])\d{1,3}(?:(?:, ?| )\d{1,3}(?![\w.])){4,}+", re.ASCII)
_BASE64_WORD = re.compile(r"[A-Za-z0-9+/_-]{7,}")
_LITERAL = re.compile(r"""\bb(?:'((?:[^'\\]|\\.)*+)'|"((?:[^"\\]|\\.)*+)")""")
_ESCAPE = re.compile(r"\\(?:x([0-9a-fA-F]{2})|(.))")
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t"}
_SPELLED_AGAIN = re.compile(rb"[A-Za-z0-9+/_-]{7,}=*\s*")


class Field(NamedTuple):
    data: bytes
    spelling: str  # "raw", "hex" or "base64": how an answer should be written


def fields_in(line: str) -> list[Field]:
    """The longest first. A field that is itself hex or base64, as on a link for text, is opened."""
    fields = dict.fromkeys(f for f in _fields(line) if len(f.data) >= SHORTEST)
    longest = sorted(fields, key=lambda field: -len(field.data))[:MOST_FIELDS]
    return [each for field in longest for each in opened(field)]


def opened(field: Field) -> list[Field]:
    inner = _SPELLED_AGAIN.fullmatch(field.data) and _whole(field.data.decode().strip())
    return [inner, field] if inner else [field]


def spell(data: bytes, spelling: str) -> bytes:
    if spelling == "raw":
        return data
    return data.hex().encode() if spelling == "hex" else base64.b64encode(data)


def from_base64(text: str) -> bytes:
    """Empty, if it is none. It may be URL-safe, or unpadded."""
    digits = "".join(text.split()).rstrip("=")
    try:
        return base64.b64decode(digits + "=" * (-len(digits) % 4), "-_", validate=True)
    except ValueError:
        return b""


def _fields(line: str) -> Iterator[Field]:
    def matches(pattern: re.Pattern[str]) -> Iterator[re.Match[str]]:
        return islice(pattern.finditer(line), _MOST_MATCHES)

    bare = line.rstrip(",;").strip("\"'")
    if whole := _whole(bare):
        yield whole
        if bare.rstrip("=").isalnum() and bare[1:2] not in "xX":
            return
    for match in matches(_LITERAL):  # as Python prints bytes
        text = _ESCAPE.sub(_unescaped, match[1] or match[2] or "")
        yield Field(text.encode("latin-1", "replace"), "hex")
    for match in matches(_HEX_WORD):
        yield Field(bytes.fromhex(match[1]), "hex")
    for match in matches(_HEX_RUN):
        run = _from_hex(match[0])
        yield from (Field(run, "hex"), Field(run[1:], "hex"))  # a time's seconds may lead it
    for match in matches(_DECIMAL_RUN):
        with suppress(ValueError):
            yield Field(bytes(map(int, match[0].replace(",", " ").split())), "hex")
    for match in matches(_BASE64_WORD):
        if not _HEX_WORD.fullmatch(match[0]):
            yield Field(from_base64(match[0]), "base64")


def _whole(text: str) -> Field | None:
    if data := _from_hex(text):
        return Field(data, "hex")
    return Field(data, "base64") if (data := from_base64(text)) else None


def _from_hex(text: str) -> bytes:
    if not _ONLY_HEX.fullmatch(text):
        return b""
    try:
        # Arduino's print(byte, HEX) drops a leading zero.
        return bytes.fromhex(" ".join(g.zfill(2) for g in _HEX_SEPARATOR.split(text) if g))
    except ValueError:
        return b""


def _unescaped(match: re.Match[str]) -> str:
    return chr(int(match[1], 16)) if match[1] else _ESCAPED.get(match[2], match[2])
