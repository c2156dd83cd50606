"""From rows of a frame to planes of cells. A board loads only the kernel for its format."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.formats import YUYV
from dstr.kernels.subband.cells import FRACTION_BITS

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.subband.layout import Layout
    from dstr.runtime import Int32s


def load_strip(frame: Frame, layout: Layout, top: int, rows: int, cells: Int32s) -> None:
    frame.fetch(top, top + rows)
    pixels, width, stride = frame.pixels, frame.width, frame.stride
    top -= frame.top
    if not layout.colour or layout.format == YUYV:
        from dstr.kernels.subband.samples import load_samples

        centre = (layout.least + layout.most + 1) >> 1
        fraction = 0 if layout.lossless else FRACTION_BITS
        for place in layout.places(frame, top, rows):
            load_samples(cells, pixels, *place, centre, fraction)
    elif layout.lossless:
        from dstr.kernels.subband.colour import load_reversible

        load_reversible(cells, pixels, width, rows, top * stride, stride, frame.format)
    else:
        from dstr.kernels.subband.colour import load_ycc_planes

        load_ycc_planes(cells, pixels, width, rows, stride, frame.format, layout.halved)
