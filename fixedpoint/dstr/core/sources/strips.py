"""A frame that makes its rows in order, and holds only the latest."""

from __future__ import annotations

from dstr.core.frame import Frame
from dstr.kernels.checksum import CRC_START, crc24
from dstr.kernels.copying import copy_bytes
from dstr.runtime import has_room


class Strips(Frame):
    """A subclass supplies `produce`, and `rewind` if it has a place to go back from."""

    costly = True  # its rows take work, so all are kept for the next pass if memory is plentiful
    foreign = False  # its rows come from outside, so each pass is compared with the first

    def __init__(self, width: int, height: int, format: int, batch: int = 1) -> None:
        super().__init__(width, height, format)
        self.batch = batch
        self.end = self.crc = self.first_end = self.first_crc = 0

    def produce(self, at: int, y: int) -> None:
        """Write `batch` rows from row y, or those that are left, to `pixels` from byte `at`."""
        raise NotImplementedError

    def rewind(self) -> None:
        """Get ready to produce row 0."""

    def reserve(self, rows: int, again: bool = False) -> None:
        size = self.height * self.stride
        if not (again and self.costly and (len(self.pixels) == size or has_room(size))):
            size = min((rows + self.batch - 1) * self.stride, size)
        if size != len(self.pixels):
            self.pixels = bytearray()  # the old one may have to make room
            self.pixels = bytearray(size)
            self.top = self.height  # past any row, so that the next fetch rewinds

    def fetch(self, first: int, stop: int) -> int:
        if first < self.top:
            if not self.first_end:
                self.first_end, self.first_crc = self.end, self.crc
            self.top = self.end = 0
            self.crc = CRC_START
            self.rewind()
        pixels, stride, end = self.pixels, self.stride, self.end
        while end < stop:
            after = min(end + self.batch, self.height)
            if (after - self.top) * stride > len(pixels):
                kept = min(first, end)
                copy_bytes(pixels, 0, pixels, (kept - self.top) * stride, (end - kept) * stride)
                self.top = kept
            at = (end - self.top) * stride
            self.produce(at, end)
            if self.foreign:
                self.crc = crc24(self.crc, at, pixels, at + (after - end) * stride)
                if after == self.first_end and self.crc != self.first_crc:
                    raise ValueError(
                        "the frame changed between two passes; copy it to a file first"
                    )
            self.end = end = after
        return end
