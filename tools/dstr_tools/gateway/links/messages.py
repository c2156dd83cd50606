"""From what a link hands over, a message or a stream of bytes, to uplinks."""

import codecs
import re
from binascii import crc_hqx
from collections.abc import Iterable, Iterator
from itertools import islice

from dstr.packets.readings import framings, is_checked
from dstr_tools.files.packet_logs import WHOLE, LineReader, Record, is_text, read_records
from dstr_tools.files.spellings import Field
from dstr_tools.files.uplinks import Uplink
from dstr_tools.gateway.settings import LONGEST_MESSAGE, MOST_UPLINKS

_LINE_END = re.compile(r"[\r\n]")
_LONGEST_RAW_PACKET = 256  # that is looked for among others with no pause between them


def uplinks_of_message(message: bytes) -> list[Uplink]:
    if len(message) > LONGEST_MESSAGE:
        return [Uplink([])]
    records = read_records(message)
    if not _is_unicode(message):
        records = (record for record in islice(records, 1) if record[0] == WHOLE)
    return list(islice(_uplinks(records), MOST_UPLINKS))


class StreamReader:
    """Text ends at a line's end, and raw bytes at a pause."""

    def __init__(self, encoding: str = "utf-8") -> None:
        self._decoder = codecs.getincrementaldecoder(encoding)("replace")
        self._lines = LineReader()
        self._line = ""  # so far
        self._burst = bytearray()  # since the last pause
        self._may_be_raw = encoding == "utf-8"

    @property
    def is_between_records(self) -> bool:
        return not (self._line or self._lines.is_inside_record or self._decoder.getstate()[0])

    def feed(self, data: bytes) -> list[Uplink]:
        self._burst += data[: max(LONGEST_MESSAGE + 1 - len(self._burst), 0)]
        *lines, rest = _LINE_END.split(self._decoder.decode(data))
        if lines:
            lines[0], self._line = self._line + lines[0], ""
        if len(self._line) <= LONGEST_MESSAGE:
            self._line += rest
        return list(_uplinks(record for line in lines for record in self._lines.read(line)))

    def pause(self) -> list[Uplink]:
        """A line with no end yet is tried as it stands, and again when it has grown."""
        burst, self._burst = bytes(self._burst), bytearray()
        if not burst:
            return []
        uplinks = list(_uplinks(self._lines.try_out(self._line)))
        if self._may_be_raw and len(burst) <= LONGEST_MESSAGE and not is_text(burst):
            uplinks += [Uplink([Field(piece, "raw")]) for piece in _split(burst)]
            self._decoder.reset()
            if not burst.endswith(self._line.encode()) or not self._line.isprintable():
                self._line = ""
        return uplinks


def _uplinks(records: Iterable[Record]) -> Iterator[Uplink]:
    return (uplink for _, uplinks in records for uplink in uplinks)


def _is_unicode(message: bytes) -> bool:
    try:
        message.decode()
    except UnicodeDecodeError:
        return False
    return True


def _split(burst: bytes) -> Iterator[bytes]:
    """Packets that came with no pause between them end where their checks hold."""
    start = 0
    if not any(map(is_checked, framings(burst))):
        while ends := _packet_ends(burst, start):
            end = next((at for at in ends if at == len(burst) or _packet_ends(burst, at)), ends[-1])
            yield burst[start:end]
            start = end
    if start < len(burst):
        yield burst[start:]


def _packet_ends(burst: bytes, start: int) -> list[int]:
    check, crc, ends = int.from_bytes(burst[start : start + 2]), 0xFFFF, []
    for at in range(start + 2, min(start + _LONGEST_RAW_PACKET, len(burst))):
        crc = crc_hqx(burst[at : at + 1], crc)
        if crc == check and is_checked(burst[start : at + 1]):
            ends.append(at + 1)
    return ends
