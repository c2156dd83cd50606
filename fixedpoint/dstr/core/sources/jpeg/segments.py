"""The segments before a JPEG's scan. Whatever passes here is safe to give the kernels."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.jpeg.state import HUFFMAN_BYTES

if TYPE_CHECKING:
    from dstr.core.sources.reader import Reader

_SOF0 = 0xC0
_DHT = 0xC4
_SOI = 0xD8
_EOI = 0xD9
_SOS = 0xDA
_DQT = 0xDB
_DRI = 0xDD
_ADOBE = 0xEE
# Each component's blocks across a unit and down it. The last two are FFmpeg's 4:4:4 and 4:2:2.
_LAYOUTS = (0x111111, 0x211111, 0x221111, 0x121212, 0x221212)
_MOST_STRAY = 4096  # bytes before a marker


class Segments:
    """Reads up to the scan's first byte, which is byte `passed` of the file."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.passed = self.interval = self.width = self.height = 0
        self.frame = b""  # for each component: its name, its sampling and its quantizer's number
        self.quantizers: dict[int, bytes] = {}
        self.huffman = bytearray(4 * HUFFMAN_BYTES)  # DC 0 and 1, then AC 0 and 1
        self.missing = 15  # a bit for each of those

        last = 0
        while last != 0xFFD8FF:
            if self.passed > _MOST_STRAY or not (reader.at < reader.end or reader.refill()):
                raise ValueError("this is no JPEG: it does not begin with FF D8 FF")
            last = (last & 0xFFFF) << 8 | self.take(1)[0]
        marker = self._marker(0xFF)
        is_rgb = False
        while marker != _SOS:
            end = self._number() - 2 + self.passed
            if marker == _ADOBE and end - self.passed >= 12:
                adobe = self.take(12)
                is_rgb = adobe[:5] == b"Adobe" and not adobe[11]
            self._segment(marker, end)
            self._check(self.passed <= end)
            self.take(end - self.passed, False)
            marker = self._marker(0)

        self._check(self.frame)
        count = self.take(3)[2]
        self.scan = self.take(count * 2 + 3)[:-3]  # for each component: its name and its tables
        if count * 3 != len(self.frame):
            _refuse("split into several scans")
        if count == 3 and (is_rgb or (self.frame[0], self.frame[3], self.frame[6]) == (82, 71, 66)):
            _refuse("RGB")
        for n in range(count):
            self._check(self.frame[3 * n] == self.scan[2 * n] and not self.scan[2 * n + 1] & 0xEE)
            self._check(self.frame[3 * n + 2] in self.quantizers)
        if self.missing:
            from dstr.tables.jpeg_huffman import TYPICAL_HUFFMAN

            for n in range(4):
                if self.missing >> n & 1:
                    table = TYPICAL_HUFFMAN[n * 178 : n * 178 + 178]
                    self.huffman[n * HUFFMAN_BYTES : n * HUFFMAN_BYTES + 178] = table

    def rewind(self) -> None:
        """Go back to the scan's first byte."""
        count, self.passed = self.passed, 0
        self.reader.rewind()
        self.take(count, False)

    def take(self, count: int, keep: bool = True) -> bytes:
        reader, data = self.reader, b""
        self.passed += count
        while count:
            if reader.at == reader.end and not reader.refill():
                raise ValueError("the JPEG is cut short before its picture begins")
            start = reader.at
            reader.at = min(start + count, reader.end)
            count -= reader.at - start
            if keep:
                data += reader.chunk[start : reader.at]
        return data

    def _number(self) -> int:
        return int.from_bytes(self.take(2), "big")

    def _check(self, is_right: object) -> None:
        if not is_right:
            raise ValueError(f"the JPEG is cut short or damaged before byte {self.passed}")

    def _marker(self, last: int) -> int:
        stop = self.passed + _MOST_STRAY
        while last >> 8 != 0xFF or last in (0xFF00, 0xFFFF):
            self._check(self.passed < stop)
            last = (last & 0xFF) << 8 | self.take(1)[0]
        self._check(last & 0xFF not in (_SOI, _EOI))
        return last & 0xFF

    def _segment(self, marker: int, end: int) -> None:
        if marker == _DQT:
            while self.passed < end:
                number = self.take(1)[0]
                if number >> 4:
                    _refuse("extended, with 16-bit steps")
                self.quantizers[number & 3] = self.take(64)
        elif marker == _DHT:
            while self.passed < end:
                name = self.take(1)[0]
                table = self.take(16)
                self._check(not name & 0xEE and sum(table) <= 256)
                table += self.take(sum(table))
                n = name >> 3 | name & 1
                self.huffman[n * HUFFMAN_BYTES : n * HUFFMAN_BYTES + len(table)] = table
                self.missing &= ~(1 << n)
        elif marker == _DRI:
            self.interval = self._number()
        elif marker >> 4 == _SOF0 >> 4:
            depth = self.take(1)[0]
            if marker & 3 == 2:
                _refuse("progressive")
            if marker & 3 == 3:
                _refuse("lossless")
            if marker & 12:
                _refuse("arithmetic-coded" if marker & 8 else "hierarchical")
            if marker & 1 or depth != 8:
                _refuse(f"extended, with {depth}-bit samples")
            self.height = self._number()
            self.width = self._number()
            count = self.take(1)[0]
            if count == 4:
                _refuse("CMYK")
            self._check(count in (1, 3) and self.width and self.height)
            self.frame = frame = self.take(count * 3)
            self.layout = layout = (
                frame[1] << 16 | frame[4] << 8 | frame[7] if count > 1 else 0x111111
            )
            if layout not in _LAYOUTS:
                _refuse({0x121111: "4:4:0", 0x411111: "4:1:1"}.get(layout, "oddly subsampled"))


def _refuse(kind: str) -> None:
    raise ValueError(f"the JPEG is {kind}; only baseline grey, 4:4:4, 4:2:2 and 4:2:0 are read")
