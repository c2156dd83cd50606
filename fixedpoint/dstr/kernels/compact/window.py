"""Between the frame and the few hundred samples that are being worked on."""

from dstr.jit import Bytes, Int32s, Table, inline, unrolled, view
from dstr.kernels.colour import double_chroma, halve_chroma
from dstr.kernels.compact.state import (
    CHROMA_RECORDS,
    FORMAT,
    HEIGHT,
    SAMPLE_CELLS,
    SAMPLE_PITCH,
    SLOTS,
    STRIDE,
    TOP,
    UNIT_SIDE,
    UNIT_X,
    UNIT_Y,
    WIDTH,
)
from dstr.kernels.pixels import load_row, store_row

# The decoder's `samples`: a tile for each plane, a row of Cb and of Cr at full resolution, and
# for 4:2:0 the last row of each chroma tile across the picture.
CHROMA_ROWS = 3 * SAMPLE_CELLS
CHROMA_LINES = CHROMA_ROWS + 16


@inline
def copy_square(
    source: Table, source_pitch: int, target: Bytes, target_pitch: int, side: int, moves: int
) -> None:
    """The short way for grey. After `moves` rows the source stays put, and its row repeats."""
    rows = side
    while True:
        for x in unrolled(side):
            target[x] = source[x]
        rows -= 1
        if not rows:
            break
        target = view(target, target_pitch)
        if moves:
            moves -= 1
            source = view(source, source_pitch)


@inline
def load_unit(work: Int32s, pixels: Table, window: Bytes) -> None:
    """Convert the unit's pixels, and one more each way, to square planes of Y, Cb and Cr."""
    side = work[UNIT_SIDE]
    pitch = side + 1
    left = (work[UNIT_X] - 1) * side
    top = (work[UNIT_Y] - 1) * side
    last = work[HEIGHT] - 1
    if not work[FORMAT] and (left | (work[WIDTH] - 9 - left)) >= 0:
        row = view(pixels, (max(top, 0) - work[TOP]) * work[STRIDE] + left)
        copy_square(row, work[STRIDE], window, 9, 9, last - top if top >= 0 else 0)
    else:
        for n in range(pitch):
            y = min(max(top + n, 0), last)
            row = view(pixels, (y - work[TOP]) * work[STRIDE])
            load_row(
                row, work[FORMAT], work[WIDTH], left, pitch, view(window, n * pitch), pitch * pitch
            )
    if side >> 4:
        for plane in range(1, 3):
            halve_chroma(view(window, plane * 17 * 17), 17, 8)


@inline
def tile_start(work: Int32s, plane: int, x: int, y: int) -> int:
    """Where a tile is in the encoder's window."""
    pitch = work[UNIT_SIDE] + 1
    start = plane * pitch * pitch
    if pitch >> 4 and not plane:
        start = (x & 1) * 8 + (y & 1) * (8 * 17)
    return start


@inline
def keep_left_column(plane: Bytes) -> None:
    """Before a 4:2:0 chroma tile is replaced, its last column becomes the next one's margin."""
    for row in range(0, SAMPLE_CELLS, SAMPLE_PITCH):
        plane[row] = plane[row + 8]


@inline
def complete_margins(work: Int32s, samples: Bytes, plane: int, x: int, y: int) -> None:
    """Give a new 4:2:0 chroma tile the row above it. At the picture's borders it repeats itself."""
    tile = view(samples, plane * SAMPLE_CELLS)
    line = view(samples, ((plane - 1) * work[CHROMA_RECORDS] + x) * 8 + CHROMA_LINES)
    for n in range(8):
        tile[n + 1] = line[n] if y else tile[n + 1 + SAMPLE_PITCH]
        line[n] = tile[n + 1 + 8 * SAMPLE_PITCH]
    if not x:
        for row in range(0, SAMPLE_CELLS, SAMPLE_PITCH):
            tile[row] = tile[row + 1]


@inline
def store_tile(work: Int32s, samples: Bytes, pixels: Bytes, x: int, y: int) -> None:
    """Write the luma tile, with the chroma that came before it, where it lies in the frame."""
    row = view(pixels, (y * 8 - work[TOP]) * work[STRIDE])
    luma = view(samples, SAMPLE_PITCH + 1)
    count = min(work[WIDTH] - x * 8, 8)
    rows = min(work[HEIGHT] - y * 8, 8)
    if not work[FORMAT] and count + rows == 16:
        copy_square(luma, SAMPLE_PITCH, view(row, x * 8), work[STRIDE], 8, 8)
    else:
        for n in range(rows):
            line = view(luma, n * SAMPLE_PITCH)
            cb = view(samples, CHROMA_ROWS)
            cr = view(cb, 8)
            if work[SLOTS] == 3:
                cb = view(line, SAMPLE_CELLS)
                cr = view(cb, SAMPLE_CELLS)
            elif work[SLOTS] == 6:
                start = ((y & 1) * 4 + ((n + 1) >> 1)) * SAMPLE_PITCH + (x & 1) * 4
                for plane in range(2):
                    upper = view(samples, (plane + 1) * SAMPLE_CELLS + start)
                    lower = view(upper, (1 - (n & 1)) * SAMPLE_PITCH)
                    double_chroma(upper, lower, 4, view(cb, plane * 8))
            store_row(view(row, n * work[STRIDE]), work[FORMAT], x * 8, count, line, cb, cr)
