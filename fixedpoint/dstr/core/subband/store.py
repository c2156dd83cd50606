"""From planes of cells to rows of a frame. A board loads only the kernel for its format."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.frame import Frame
from dstr.kernels.formats import YUYV
from dstr.kernels.subband.cells import FRACTION_BITS

if TYPE_CHECKING:
    from dstr.core.subband.layout import Layout
    from dstr.runtime import Int32s


def store_strip(cells: Int32s, layout: Layout, top: int, rows: int, frame: Frame) -> None:
    pixels, width, stride, format = frame.pixels, frame.width, frame.stride, frame.format
    if layout.colour and not layout.lossless:
        from dstr.kernels.subband.colour import store_ycc_planes

        lines = bytearray(5 * (width + 1))
        store_ycc_planes(cells, pixels, lines, width, rows, stride, format, layout.halved)
    elif layout.format != (format & 6 if layout.colour else format):
        from dstr.core.subband.convert import copy_rows

        strip = Frame(width, rows, layout.format).allocate()
        store_strip(cells, layout, 0, rows, strip)
        copy_rows(strip, frame, top, rows)
    elif layout.colour and layout.format != YUYV:
        from dstr.kernels.subband.colour import store_reversible

        store_reversible(cells, pixels, width, rows, top * stride, stride, format)
    else:
        from dstr.kernels.subband.samples import store_samples

        fraction = 0 if layout.lossless else FRACTION_BITS
        for place in layout.places(frame, top, rows):
            store_samples(cells, pixels, *place, layout.least, layout.most, fraction)
