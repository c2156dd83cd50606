"""From rows of a frame to planes of cells. A board loads only the kernel for its format."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.formats import YUYV
from dstr.kernels.subband.cells import FRACTION_BITS

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.core.frame import Frame
    from dstr.core.subband.layout import Layout
    from dstr.runtime import Int32s


def loader(frame: Frame, layout: Layout, cells: Int32s) -> Callable[[int], None]:
    """What fills `cells` with the layout's present strip, given the strip's first row."""
    if not layout.colour or layout.format == YUYV:
        return _sample_loader(frame, layout, cells)
    width, stride, format = frame.width, frame.stride, frame.format
    frame.reserve(layout.strip)
    if layout.lossless:
        from dstr.kernels.subband.colour import load_reversible
    else:
        from dstr.kernels.subband.colour import load_ycc_planes

    def load(top: int) -> None:
        frame.fetch(top, top + layout.rows)
        start = (top - frame.top) * stride
        if layout.lossless:
            load_reversible(cells, frame.pixels, width, layout.rows, start, stride, format)
        else:
            pixels = memoryview(frame.pixels)[start:]
            load_ycc_planes(cells, pixels, width, layout.rows, stride, format, layout.halved)

    return load


def _sample_loader(frame: Frame, layout: Layout, cells: Int32s) -> Callable[[int], None]:
    """These planes need no more than one row of the frame at a time."""
    from dstr.kernels.subband.samples import load_samples

    places, centre = layout.places(frame.format), (layout.least + layout.most + 1) >> 1
    fraction = 0 if layout.lossless else FRACTION_BITS
    frame.reserve(1, not layout.lossless and layout.deep)  # measuring its span was a pass too

    def load(top: int) -> None:
        y, stop = top, top + layout.rows
        while y < stop:
            rows = min(frame.fetch(y, y + 1), stop) - y
            for plane, first, pitch in places:
                at, width, _ = layout.planes[plane]
                load_samples(
                    cells, frame.pixels, at + (y - top) * width, width, rows,
                    (y - frame.top) * frame.stride + first, pitch, frame.stride, int(layout.deep),
                    centre, fraction,
                )  # fmt: skip
            y += rows

    return load
