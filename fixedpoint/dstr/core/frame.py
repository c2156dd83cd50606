"""A frame of pixels in a camera's format, with every length checked: kernels check none."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.formats import PIXEL_BYTES, YUYV

if TYPE_CHECKING:
    from dstr.runtime import Bytes

_NO_PIXELS = bytearray()


class Frame:
    """The shape of a frame, and the simplest source of rows: one that has them all.

    `pixels` is empty until `hold` or `allocate` gives it a buffer.
    """

    top = 0  # the row that `pixels` starts with
    signed = False
    owner: object  # on a board, keeps a buffer alive while a generator reads it by its address

    def __init__(self, width: int, height: int, format: int, stride: int | None = None) -> None:
        if type(format) is not int or not 0 <= format < len(PIXEL_BYTES):
            from dstr.core.refusals import unknown_format

            raise unknown_format(format)
        for side in width, height:
            if type(side) is not int or not 0 < side <= 0xFFFF:
                raise ValueError(f"the picture is {width}x{height}; a side takes 1 to 65535 pixels")
        if format >= YUYV and width & 1:
            raise ValueError(f"YUYV and UYVY need an even width, not {width}")
        self.row_bytes = width * PIXEL_BYTES[format]
        if stride is None:
            stride = self.row_bytes
        if type(stride) is not int or stride < self.row_bytes:
            raise ValueError(f"stride={stride!r}, but a row takes {self.row_bytes} bytes")
        if stride > 0x3FFFFFFF // height:
            raise ValueError("a frame must take under 1 GiB")
        self.width = width
        self.height = height
        self.format = format
        self.stride = stride
        self.pixels: Bytes = _NO_PIXELS

    def hold(self, pixels: Bytes, exact: bool = True) -> Frame:
        """With `exact`, a longer buffer is refused too: it is the sign of a wrong format."""
        size = len(pixels)
        most = self.stride * self.height
        least = most - self.stride + self.row_bytes
        if size < least or (exact and size > most):
            from dstr.core.refusals import wrong_length

            raise wrong_length(size, least, self.width, self.height, self.format)
        self.pixels = pixels
        return self

    def allocate(self) -> Frame:
        return self.hold(bytearray(self.stride * self.height))

    def reserve(self, rows: int, again: bool = False) -> None:
        """Say how many rows are wanted at a time, and whether in more than one pass."""

    def fetch(self, first: int, stop: int) -> int:
        """Have rows `first` to `stop - 1` in `pixels`. Returns the row after the last one there."""
        return self.height
