"""A frame of pixels in a camera's format, with every length checked: kernels check none."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.formats import YUYV

if TYPE_CHECKING:
    from dstr.runtime import Bytes

FORMATS = ("GRAY", "GRAY16", "RGB888", "BGR888", "RGB565_BE", "RGB565_LE", "YUYV", "UYVY")
PIXEL_BYTES = b"\1\2\3\3\2\2\2\2"
_NO_PIXELS = bytearray()


class Frame:
    """The shape of a frame. `pixels` is empty until `hold` or `allocate` gives it a buffer."""

    owner: object  # on a board, keeps a buffer alive while a generator reads it by its address

    def __init__(self, width: int, height: int, format: int, stride: int | None = None) -> None:
        if type(format) is not int or not 0 <= format < len(FORMATS):
            raise ValueError(f"format={format!r} is none of the constants {', '.join(FORMATS)}")
        for side in width, height:
            if type(side) is not int or not 0 < side <= 0xFFFF:
                raise ValueError(f"the picture is {width}x{height}; a side takes 1 to 65535 pixels")
        if format >= YUYV and width & 1:
            raise ValueError(f"{FORMATS[format]} needs an even width, not {width}")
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
            area = self.width * self.height
            fits = [name for name, each in zip(FORMATS, PIXEL_BYTES) if each * area == size]
            raise ValueError(
                f"frame has {size} bytes, but {self.width}x{self.height} {FORMATS[self.format]} "
                f"needs {least}" + (f"; is it {' or '.join(fits)}?" if fits else "")
            )
        self.pixels = pixels
        return self

    def allocate(self) -> Frame:
        return self.hold(bytearray(self.stride * self.height))
