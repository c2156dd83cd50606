"""The one reader of logs and of links' messages, however a gateway wrote them."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from dstr.core.header import MAGIC
from dstr.packets.readings import framings, is_checked
from dstr_tools.files.spellings import Field, from_base64, spell
from dstr_tools.files.uplinks import Uplink, uplinks_in

SUFFIXES = {"hex": ".hex", "base64": ".b64"}
LONGEST_RECORD = 9_000_000  # characters: the longest file that fragments carry, in hex
WHOLE = 0  # in place of a line's number, for data that is itself one message

Record = tuple[int, list[Uplink]]  # with the number of its first line

_LINE_END = re.compile(r"\r*\n|\r")
# Byte-order marks of logs that were joined, zero-width spaces, padding, DOS's end of file, and a
# serial monitor's colour codes.
_INVISIBLE = re.compile(r"[\ufeff\u200b\0\x1a]|\x1b\[[0-9;]*[A-Za-z]")
_NO_TEXT = re.compile(rb"[^\t\n\r\x20-\x7e]")
_INSIDE_JSON = re.compile(r'\s*(?:["{}\[\]\d-]|true|false|null|$)')
_MOST_LINES = 2000  # of one JSON object
_MAY_LOOK_LIKE_TEXT = 32  # bytes of a fragment, by chance


def format_log(packets: Iterable[bytes], encoding: str = "hex") -> str:
    return "".join(f"{spell(packet, encoding).decode()}\n" for packet in packets)


def is_text(data: bytes) -> bool:
    return not _NO_TEXT.search(data)


def read_records(data: bytes) -> Iterator[Record]:
    """Of a file or a message, which may be one raw packet, or text in any Unicode encoding."""
    raw = WHOLE, [Uplink([Field(data, "raw")])]
    if len(data) <= LONGEST_RECORD and (len(data) <= _MAY_LOOK_LIKE_TEXT or not is_text(data)):
        yield raw
        if any(map(is_checked, framings(data))):
            return
    # JSON's rule suits any ASCII text: a byte-order mark, or else where the zero bytes are.
    text = data.decode(json.detect_encoding(data), "replace")
    if wrapped := _wrapped_file(text):
        yield WHOLE, [Uplink([Field(wrapped, "base64")])]
        return
    reader = LineReader()
    for line in _LINE_END.split(text):
        yield from reader.read(line)
    yield from reader.close()


class LineReader:
    """A record is a line, or a JSON object over many. Blank lines and # comments are none."""

    def __init__(self) -> None:
        self._number = 0
        self._open: list[tuple[int, str]] = []  # the lines of an object so far

    @property
    def is_inside_record(self) -> bool:
        return bool(self._open)

    def read(self, line: str) -> Iterator[Record]:
        self._number += 1
        line = _INVISIBLE.sub("", line).rstrip()
        if self._open and (len(self._open) > _MOST_LINES or not _INSIDE_JSON.match(line)):
            yield from self.close()
        if self._open or (line.endswith("{") and not line.lstrip().startswith("#")):
            self._open.append((self._number, line))
            first = self._open[0]
            if line.rstrip(",]").endswith("}") and _indent(line) <= _indent(first[1]):
                yield from self._object()
        else:
            yield from _records(self._number, line)

    def try_out(self, line: str) -> Iterator[Record]:
        """What `read` would give, for a line that may yet grow."""
        twin = LineReader()
        twin._number, twin._open = self._number, list(self._open)
        return twin.read(line)

    def close(self) -> Iterator[Record]:
        """Read an object that never ended as so many lines."""
        lines, self._open = self._open, []
        for number, line in lines:
            yield from _records(number, line)

    def _object(self) -> Iterator[Record]:
        number, first = self._open[0]
        text = " ".join(line for _, line in self._open)
        for start in {first.index("{"), len(first) - 1}:
            with suppress(ValueError, RecursionError):
                json.JSONDecoder().raw_decode(text, start)
                self._open = []
        if not self._open:
            yield from _records(number, text)


def _records(number: int, text: str) -> Iterator[Record]:
    text = text.strip()
    if len(text) > LONGEST_RECORD:
        yield number, [Uplink([])]
    elif text.strip("[],") and not text.startswith("#") and (uplinks := uplinks_in(text)):
        yield number, uplinks


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _wrapped_file(text: str) -> bytes:
    """One file in base64 over many lines, as the program `base64` writes it."""
    if len(text) > LONGEST_RECORD or not from_base64(text[:4]).startswith(MAGIC):
        return b""
    first, whole = from_base64(text.split(None, 1)[0]), from_base64(text)
    is_one = len(first) < len(whole) and whole.count(whole[:5]) == 1
    return whole if is_one and is_checked(whole) else b""
