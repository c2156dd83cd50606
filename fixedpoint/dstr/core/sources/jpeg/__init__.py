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


def open_jpeg(reader: Reader, width: int, height: int, colour: str, cropped: bool = False) -> Frame:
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
    return JpegRows(segments, size[0], size[1], format, 8 >> sizes.index(size), cropped)


class JpegRows(Strips):
    """`planes` holds a row of units: rows of luma, then rows of Cb and Cr side by side.

    Each block of luma gives `side` × `side` pixels. Chroma is sized as libjpeg sizes it.
    Where it is halved down, a spare row of chroma and one of luma outlast their units.
    """

    foreign = True

    def __init__(
        self, segments: Segments, width: int, height: int, format: int, side: int, cropped: bool
    ) -> None:
        super().__init__(width, height, format)
        luma, chroma = segments.layout >> 16, segments.layout & 255  # blocks across << 4 | down
        unit_width, self.rows = side * (luma >> 4), side * (luma & 15)
        self.units = units = (width - 1) // unit_width + 1

        # A block of chroma covers wide × high pixels, with `size` samples a side.
        wide, high = unit_width // (chroma >> 4), self.rows // (chroma & 15)
        self.size = size = 0 if format == GRAY else min(wide, high, 8)
        self.halved_across = int(0 < size < wide)
        self.halved_down = int(0 < size < high)  # then a unit's last row needs the unit below
        self.blend = self.halved_across if side > 1 else 0

        self.luma_pitch = units * unit_width
        self.pitch = 2 * units * size * (chroma >> 4)
        self.chroma = self.rows * self.luma_pitch
        self.spare = self.chroma + size * (chroma & 15) * self.pitch
        self.side, self.cropped, self.planes = side, cropped, bytearray()

        self.scan = Scan(segments, max(side, size))
        if format == YUYV:
            from dstr.kernels.jpeg.rows import jpeg_row_to_yuyv

            self.join = jpeg_row_to_yuyv
        elif format == RGB888:
            from dstr.kernels.jpeg.rows import jpeg_row_to_rgb

            self.join = jpeg_row_to_rgb

    def reserve(self, rows: int, again: bool = False) -> None:
        """The buffers wait until now, so that on a board no code is loaded between them."""
        super().reserve(rows, again)
        if self.planes:
            return
        scan, pitch = self.scan, self.pitch
        self.planes = bytearray(self.spare + self.halved_down * (pitch + self.width))
        scan.start(self.units)
        scan.add_component(self.side, 0, self.luma_pitch)
        for n in range(len(scan.segments.frame) // 3 - 1):
            scan.add_component(self.size, self.chroma + n * pitch // 2, pitch)
        if self.cropped:  # no pass may get to the end, and zeros after a cut read as a picture
            scan.rewind()
            for y in range(0, self.height, self.rows):
                self._decode_units(y)

    def rewind(self) -> None:
        self.scan.rewind()

    def produce(self, at: int, y: int) -> None:
        planes, pitch, width = self.planes, self.pitch, self.width
        row = y % self.rows
        if not (y if self.halved_down else row):
            self._decode_units(y)
        luma = row * self.luma_pitch
        if self.format == GRAY:
            copy_bytes(self.pixels, at, planes, luma, width)
            return
        near = far = self.chroma + (row >> self.halved_down) * pitch
        if self.halved_down and 0 < y < self.height - (y & 1):
            spare = self.spare
            far = near + pitch if y & 1 else near - pitch if row else spare
            if row + 1 == self.rows:
                copy_bytes(planes, spare, planes, near, pitch)
                copy_bytes(planes, spare + pitch, planes, luma, width)
                self._decode_units(y + 1)
                luma, near, far = spare + pitch, spare, self.chroma
        self.join(
            self.pixels,
            at,
            planes,
            luma,
            near,
            far,
            pitch >> 1,
            width,
            self.halved_across,
            self.blend,
        )

    def _decode_units(self, y: int) -> None:
        """Fill the planes with the row of units that begins at row y."""
        self.scan.read_row(self.planes, 100 * y // self.height, y + self.rows >= self.height)
