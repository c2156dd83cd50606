"""Between the frame and the planes: read a run's windows, and write decoded rows."""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel, view
from dstr.kernels.colour import double_chroma, halve_chroma
from dstr.kernels.fixed.layout import (
    BLACK,
    BLOCK,
    COLUMN,
    COMPONENT,
    COUNT,
    FORMAT,
    HALVED,
    HEIGHT,
    OVERLAP,
    PITCH,
    RING,
    RING_PITCH,
    ROW,
    STRIDE,
    TOP,
    WIDTH,
)
from dstr.kernels.pixels import load_row, store_row


@inline
def widen(samples: Table, count: int, cells: Uint16s) -> None:
    for n in range(count):
        cells[n] = (samples[n] << 6) + BLACK


@inline
def load_windows(cells: Uint16s, side: int, layout: Int32s, pixels: Table, scratch: Bytes) -> None:
    """The squares of `side` samples about a run's tiles, as one strip. Border pixels repeat."""
    block = layout[BLOCK]
    lead = (side - block + 1) >> 1
    left = layout[COLUMN] * block - lead
    top = layout[ROW] * block - lead
    if layout[FORMAT]:
        for at in range(layout[COUNT]):
            x = at * block
            convert_square(view(cells, x), side, left + x, top, layout, pixels, scratch)
    else:
        length = (layout[COUNT] - 1) * block + side
        start = max(0 - left, 0)
        stop = min(length, layout[WIDTH] - left)
        for n in range(side):
            line = view(cells, n * layout[PITCH])
            row = view(pixels, row_start(layout, top + n) + left + start)
            widen(row, stop - start, view(line, start))
            for x in range(start):
                line[x] = line[start]
            for x in range(stop, length):
                line[x] = line[stop - 1]


@inline
def convert_square(
    cells: Uint16s, side: int, left: int, top: int, layout: Int32s, pixels: Table, scratch: Bytes
) -> None:
    """One tile's window, from a frame in colour."""
    halved = layout[HALVED]
    pitch = (side << halved) + halved
    size = pitch * pitch
    for n in range(pitch):
        row = view(pixels, row_start(layout, top * (halved + 1) + n))
        luma = view(scratch, n * pitch)
        load_row(row, layout[FORMAT], layout[WIDTH], left * (halved + 1), pitch, luma, size)
    plane = view(scratch, layout[COMPONENT] * size)
    if halved:
        halve_chroma(plane, pitch, side)
    for n in range(side):
        widen(view(plane, n * pitch), side, view(cells, n * layout[PITCH]))


@inline
def row_start(layout: Int32s, y: int) -> int:
    return (min(max(y, 0), layout[HEIGHT] - 1) - layout[TOP]) * layout[STRIDE]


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
