"""The segments before a JPEG's scan. Whatever passes here is safe to give the kernels."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dstr.core.sources.reader import Reader
    from dstr.runtime import Table

_FRAMES = 0xC  # the high digit of each kind of frame's marker; the low one is 0 for baseline
_HUFFMAN = 0xC4
_START = 0xD8
_END = 0xD9
_SCAN = 0xDA
_QUANTIZERS = 0xDB
_INTERVAL = 0xDD
_ADOBE = 0xEE
_MOST_STRAY = 4096  # bytes before a marker

# Each component's blocks across a unit and down it. The last two are FFmpeg's 4:4:4 and 4:2:2.
_LAYOUTS = (0x111111, 0x211111, 0x221111, 0x121212, 0x221212)


class Segments:
    """Reads up to the scan's first byte, which is byte `at` of the file."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.at = self.interval = 0
        self.adobe_rgb = False
        self.frame: Table = b""  # for each component: its name, sampling and quantizer
        self.steps: list[Table] = [b""] * 4
        # DC 0 and 1, then AC 0 and 1: how many codes have each length, then their symbols
        self.huffman: list[Table] = [b""] * 4
        last = 0
        while last != 0xFFD8FF:
            if self.at > _MOST_STRAY or not (reader.at < reader.end or reader.refill()):
                raise ValueError("this is no JPEG: it does not begin with FF D8 FF")
            last = (last & 0xFFFF) << 8 | self.byte()
        marker = self.marker(0xFF)
        while marker != _SCAN:
            self.read(marker, self.at + (self.byte() << 8 | self.byte()))
            marker = self.marker(0)

        self.check(self.frame)
        self.skip(2)
        count = self.byte()
        self.scan = self.take(count * 2 + 3)  # for each component: its name and its two tables
        if count * 3 != len(self.frame):
            _refuse("split into several scans")
        for n in range(count):
            self.check(self.frame[3 * n] == self.scan[2 * n] and not self.scan[2 * n + 1] & 0xEE)
            self.check(self.steps[self.frame[3 * n + 2] & 3])
        if not all(self.huffman):
            from dstr.tables.jpeg_huffman import AC_CHROMA, AC_LUMA, DC_CHROMA, DC_LUMA

            for n, typical in enumerate((DC_LUMA, DC_CHROMA, AC_LUMA, AC_CHROMA)):
                self.huffman[n] = self.huffman[n] or typical

    def read(self, marker: int, end: int) -> None:
        """One segment, from after its length."""
        if marker == _QUANTIZERS:
            while self.at < end:
                name = self.byte()
                if name >> 4:
                    _refuse("extended, with 16-bit steps")
                self.steps[name & 3] = self.take(64)
        elif marker == _HUFFMAN:
            while self.at < end:
                name = self.byte()
                counts = self.take(16)
                self.check(not name & 0xEE and sum(counts) <= 256)
                self.huffman[name >> 3 | name & 1] = self.take(sum(counts), counts)
        elif marker == _INTERVAL:
            self.interval = self.byte() << 8 | self.byte()
        elif marker >> 4 == _FRAMES:
            self.read_frame(marker & 15)
        elif marker == _ADOBE and end - self.at >= 12:
            mark = self.take(12)
            self.adobe_rgb = mark[:5] == b"Adobe" and not mark[11]
        self.check(self.at <= end)
        self.skip(end - self.at)

    def read_frame(self, kind: int) -> None:
        depth = self.byte()
        self.height = self.byte() << 8 | self.byte()
        self.width = self.byte() << 8 | self.byte()
        count = self.byte()
        if kind & 2:
            _refuse("lossless" if kind & 1 else "progressive")
        if kind & 12:
            _refuse("arithmetic-coded" if kind & 8 else "hierarchical")
        if kind or depth != 8:
            _refuse("extended, with %d-bit samples" % depth)
        if count == 4:
            _refuse("CMYK")
        self.check(count in (1, 3) and self.width and self.height)
        self.frame = frame = self.take(count * 3)
        self.layout = _LAYOUTS[0]  # whatever a grey file claims
        if count > 1:
            self.layout = layout = frame[1] << 16 | frame[4] << 8 | frame[7]
            if self.adobe_rgb or bytes((frame[0], frame[3], frame[6])) == b"RGB":
                _refuse("RGB")
            if layout not in _LAYOUTS:
                _refuse({0x121111: "4:4:0", 0x411111: "4:1:1"}.get(layout, "oddly subsampled"))

    def rewind(self) -> None:
        """Go back to the scan's first byte."""
        count, self.at = self.at, 0
        self.reader.rewind()
        self.skip(count)

    def marker(self, last: int) -> int:
        """The next one, after any fill or stray bytes. `last` is the byte before these."""
        stop = self.at + _MOST_STRAY
        while not 0xFF00 < last < 0xFFFF:
            self.check(self.at < stop)
            last = (last & 0xFF) << 8 | self.byte()
        self.check(not _START <= last & 0xFF <= _END)
        return last & 0xFF

    def skip(self, count: int) -> None:
        reader = self.reader
        self.at += count
        while count > reader.end - reader.at:
            count -= reader.end - reader.at
            reader.at = reader.end
            if not reader.refill():
                raise ValueError("the JPEG is cut short before its picture begins")
        reader.at += count

    def byte(self) -> int:
        """Not by a slice: on a board, garbage here would scatter the tables over the heap."""
        self.skip(1)
        return self.reader.chunk[self.reader.at - 1]

    def take(self, count: int, before: Table = b"") -> bytearray:
        data = bytearray(len(before) + count)
        for n in range(len(data)):
            data[n] = before[n] if n < len(before) else self.byte()
        return data

    def check(self, is_right: object) -> None:
        if not is_right:
            raise ValueError(f"the JPEG is cut short or damaged before byte {self.at}")


def _refuse(kind: str) -> None:
    raise ValueError(f"the JPEG is {kind}; only baseline grey, 4:4:4, 4:2:2 and 4:2:0 are read")
