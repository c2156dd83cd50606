"""From planes of cells to rows of a frame. A board loads only the kernel for its format."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.frame import Frame
from dstr.kernels.formats import YUYV
from dstr.kernels.subband.cells import FRACTION_BITS

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.core.subband.layout import Layout
    from dstr.runtime import Int32s


def storer(cells: Int32s, layout: Layout, frame: Frame) -> Callable[[int], None]:
    """What puts the layout's present strip into the frame, given the strip's first row."""
    pixels, width, stride, format = frame.pixels, frame.width, frame.stride, frame.format
    if layout.colour and not layout.lossless:
        from dstr.kernels.subband.colour import store_ycc_planes

        lines = bytearray(5 * (width + 1))
        return lambda _: store_ycc_planes(
            cells, pixels, lines, width, layout.rows, stride, format, layout.halved
        )
    if layout.format != (format & 6 if layout.colour else format):
        return _converting_storer(cells, layout, frame)
    if layout.colour and layout.format != YUYV:
        from dstr.kernels.subband.colour import store_reversible

        return lambda top: store_reversible(
            cells, pixels, width, layout.rows, top * stride, stride, format
        )
    return _sample_storer(cells, layout, frame)


def _sample_storer(cells: Int32s, layout: Layout, frame: Frame) -> Callable[[int], None]:
    from dstr.kernels.subband.samples import store_samples

    places, fraction = layout.places(frame.format), 0 if layout.lossless else FRACTION_BITS

    def store(top: int) -> None:
        for plane, first, pitch in places:
            at, width, rows = layout.planes[plane]
            store_samples(
                cells, frame.pixels, at, width, rows, top * frame.stride + first, pitch,
                frame.stride, int(layout.deep), layout.least, layout.most, fraction,
            )  # fmt: skip

    return store


def _converting_storer(cells: Int32s, layout: Layout, frame: Frame) -> Callable[[int], None]:
    """By way of a strip in the file's own format."""
    from dstr.core.subband.convert import row_copier

    strip = Frame(frame.width, layout.strip, layout.format).allocate()
    store_strip, copy_row = storer(cells, layout, strip), row_copier(strip, frame)

    def store(top: int) -> None:
        store_strip(0)
        for y in range(layout.rows):
            copy_row(y, top + y)

    return store
