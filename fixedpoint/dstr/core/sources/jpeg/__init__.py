"""A baseline JPEG as a source of rows, reduced 1, 2, 4 or 8 times as it is read."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.sources.jpeg.scan import Scan
from dstr.core.sources.jpeg.segments import Segments
from dstr.core.sources.strips import Strips
from dstr.kernels.copying import copy_bytes
from dstr.kernels.formats import GRAY, RGB888, YUYV

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.sources.reader import Reader


def open_jpeg(reader: Reader, width: int, height: int, colour: str) -> Frame:
    """A size of 0x0 is the JPEG's own. `colour` is how the rows will be coded."""
    segments = Segments(reader)
    sizes = [(-(-segments.width >> n), -(-segments.height >> n)) for n in range(4)]
    size = (width, height) if width or height else sizes[0]
    if size not in sizes:
        choices = ", ".join(["%dx%d" % each for each in sizes])
        raise ValueError(f"the JPEG cannot be read at {width}x{height}; its sizes are {choices}")
    format = RGB888
    if len(segments.frame) == 3 or colour == "4:0:0":
        format = GRAY
    elif colour == "4:2:0" and not size[0] & 1:
        format = YUYV  # a third smaller, and quicker to make and to code
    return JpegRows(segments, size[0], size[1], format, 8 >> sizes.index(size))


class JpegRows(Strips):
    """`planes` holds a row of units: rows of luma, then rows of Cb and Cr side by side.

    Each block of luma gives `side` × `side` pixels. Chroma is sized as libjpeg sizes it.
    """

    foreign = True

    def __init__(self, segments: Segments, width: int, height: int, format: int, side: int) -> None:
        super().__init__(width, height, format)
        luma, chroma = segments.layout >> 16, segments.layout & 255
        across, down = luma >> 4, luma & 15  # a unit's blocks
        units = (width - 1) // (side * across) + 1
        wide, high = side * across // (chroma >> 4), side * down // (chroma & 15)
        size = min(wide, high, 8) if format else 0  # a block of chroma covers wide × high pixels
        self.halved = int(size < wide)
        self.tall = int(size < high)
        self.blend = self.halved if side > 1 else 0
        self.looks_ahead = size and side > 1 and self.tall  # its last row needs the next units
        self.rows = side * down
        self.luma_pitch = units * side * across
        self.pitch = pitch = 2 * units * size * (chroma >> 4)
        self.chroma = self.rows * self.luma_pitch
        self.spare = self.chroma + size * (chroma & 15) * pitch
        self.planes = bytearray(self.spare + (pitch + width if self.looks_ahead else 0))

        self.scan = Scan(segments, units)
        self.scan.add_component(luma, side, 0, self.luma_pitch)
        if len(segments.frame) > 3:
            for start in 0, pitch >> 1:
                self.scan.add_component(chroma, size, self.chroma + start, pitch)
        if format == YUYV:
            from dstr.kernels.jpeg.rows import jpeg_row_to_yuyv

            self.join = jpeg_row_to_yuyv
        elif format:
            from dstr.kernels.jpeg.rows import jpeg_row_to_rgb

            self.join = jpeg_row_to_rgb

    def rewind(self) -> None:
        self.scan.rewind()

    def produce(self, at: int, y: int) -> None:
        planes, pitch, width = self.planes, self.pitch, self.width
        row = y % self.rows
        if not (y if self.looks_ahead else row):
            self._decode(y)
        luma = row * self.luma_pitch
        if not self.format:
            copy_bytes(self.pixels, at, planes, luma, width)
            return
        near = far = self.chroma + (row >> self.tall) * pitch
        if self.looks_ahead and 0 < y < self.height - (y & 1):
            spare = self.spare  # for the last rows of chroma and of luma from the units above
            far = near + pitch if y & 1 else near - pitch if row else spare
            if row + 1 == self.rows:
                copy_bytes(planes, spare, planes, near, pitch)
                copy_bytes(planes, spare + pitch, planes, luma, width)
                self._decode(y + 1)
                luma, near, far = spare + pitch, spare, self.chroma
        self.join(
            self.pixels, at, planes, luma, near, far, pitch >> 1, width, self.halved, self.blend
        )

    def _decode(self, y: int) -> None:
        self.scan.read_row(self.planes, 100 * y // self.height, y + self.rows >= self.height)
