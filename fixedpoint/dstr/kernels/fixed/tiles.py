"""Between the frame and the planes: read a tile's window, and write decoded rows."""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel, view
from dstr.kernels.colour import double_chroma, halve_chroma
from dstr.kernels.fixed.layout import (
    BLACK,
    BLOCK,
    COMPONENT,
    FORMAT,
    HALVED,
    HEIGHT,
    OVERLAP,
    RING,
    RING_PITCH,
    STRIDE,
    WIDTH,
)
from dstr.kernels.pixels import load_row, store_row


@inline
def widen(samples: Table, count: int, cells: Uint16s) -> None:
    for n in range(count):
        cells[n] = (samples[n] << 6) + BLACK


@inline
def load_window(
    window: Uint16s, side: int, left: int, top: int, layout: Int32s, pixels: Table, scratch: Bytes
) -> None:
    """A square of the plane, as cells. Past the frame's border its last pixels repeat."""
    format = layout[FORMAT]
    last_row = layout[HEIGHT] - 1
    if not format and left >= 0 and left + side <= layout[WIDTH]:  # grey needs no conversion
        for n in range(side):
            y = min(max(top + n, 0), last_row)
            widen(view(pixels, y * layout[STRIDE] + left), side, view(window, n * side))
    else:
        halved = layout[HALVED]
        pitch = (side << halved) + halved
        size = pitch * pitch
        for n in range(pitch):
            y = min(max(top * (halved + 1) + n, 0), last_row)
            row = view(pixels, y * layout[STRIDE])
            luma = view(scratch, n * pitch)
            load_row(row, format, layout[WIDTH], left * (halved + 1), pitch, luma, size)
        plane = view(scratch, layout[COMPONENT] * size)
        if halved:
            halve_chroma(plane, pitch, side)
        for n in range(side):
            widen(view(plane, n * pitch), side, view(window, n * side))


@inline
def ring_row(layout: Int32s, y: int) -> int:
    """Where a row of tiles puts its row `y`. Halved planes keep the row of tiles before too."""
    return (y & ((layout[BLOCK] << layout[HALVED]) - 1)) * layout[RING_PITCH] + layout[RING]


@inline
def chroma_row(rings: Bytes, layout: Int32s, y: int, spare: int) -> int:
    """Where the chroma for row `y` of pixels is. If it must be made, that is at `spare`."""
    lag = layout[OVERLAP] >> 1
    if layout[HALVED]:
        # Each row has a free cell before it, for double_chroma to start from.
        upper = view(rings, ring_row(layout, (max(y - 1, 0) >> 1) + lag) + lag - 1)
        lower = view(rings, ring_row(layout, (y >> 1) + lag) + lag - 1)
        upper[0] = upper[1]
        lower[0] = lower[1]
        double_chroma(upper, lower, (layout[WIDTH] + 1) >> 1, view(rings, spare))
        return spare
    else:
        return ring_row(layout, y + lag) + lag


@kernel
def store_ring_rows(
    rings: Bytes, pixels: Bytes, luma: Int32s, blue: Int32s, red: Int32s, top: int, bottom: int
) -> None:
    """Write rows of decoded planes to the frame. For grey, pass the one layout three times.

    Unless the frame is grey, `rings` starts with two spare rows of 128s, each of width + 1.
    """
    width = luma[WIDTH]
    lag = luma[OVERLAP] >> 1
    cb = 0
    cr = 0
    for y in range(top, bottom):
        if blue[COMPONENT]:
            cb = chroma_row(rings, blue, y, 0)
            cr = chroma_row(rings, red, y, width + 1)
        row = view(pixels, y * luma[STRIDE])
        samples = view(rings, ring_row(luma, y + lag) + lag)
        store_row(row, luma[FORMAT], 0, width, samples, view(rings, cb), view(rings, cr))
