"""Between the frame and the few hundred samples that are being worked on."""

from dstr.jit import Bytes, Int32s, Table, inline, unrolled, view
from dstr.kernels.colour import DIFFERENCE_BITS, double_chroma, to_chroma
from dstr.kernels.compact.state import (
    BLOCK,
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
from dstr.kernels.formats import YUYV
from dstr.kernels.pixels import load_span, store_row
from dstr.tables.colour import PER_DIFFERENCE_Q14

# The encoder's `window`: the unit's luma and one more sample each way, then this much for chroma.
# In 4:2:0, Cb and Cr lie side by side.
CHROMA_BYTES = 2 * 9 * 9
# Until a unit is loaded, the block holds a row's `differences`, then three rows of them halved.
HALVED_ROWS = BLOCK + 17

# The decoder's `samples`: a tile for each plane, a row of Cb and of Cr at full resolution, and
# for 4:2:0 the last row of each chroma tile across the picture.
CHROMA_ROWS = 3 * SAMPLE_CELLS
CHROMA_LINES = CHROMA_ROWS + 16


@inline
def copy_square(
    source: Table, source_pitch: int, target: Bytes, target_pitch: int, side: int
) -> None:
    """The short way for grey."""
    for _ in range(side):
        for x in unrolled(side):
            target[x] = source[x]
        source = view(source, source_pitch)
        target = view(target, target_pitch)


@inline
def repeat_sample(luma: Bytes, chroma: Int32s, source: int, start: int, stop: int) -> None:
    while start < stop:
        luma[start] = luma[source]
        chroma[start] = chroma[source]
        start += 1


@inline
def halve_row(work: Int32s, n: int) -> None:
    """Filter row n by [1 6 1]. An odd row goes between the two even ones, which take turns."""
    source = view(work, BLOCK)
    target = view(work, (1 if n & 1 else n & 2) * 8 + HALVED_ROWS)
    left = source[0]
    for x in unrolled(8):
        right = source[x * 2 + 2]
        target[x] = source[x * 2 + 1] * 6 + left + right
        left = right


@inline
def finish_chroma(work: Int32s, cb: Bytes, halved: int) -> None:
    """A row of Cb and of Cr: from the row at hand, or from the last three by [1 6 1]."""
    cr = view(cb, 8 if halved else 81)
    blue_scale_q14 = 1 << 14
    red_scale_q14 = 1 << 14
    if work[FORMAT] < YUYV:
        blue_scale_q14 = PER_DIFFERENCE_Q14[0]
        red_scale_q14 = PER_DIFFERENCE_Q14[1]
    own = view(work, BLOCK)
    for x in range(8):
        if halved:
            column = view(own, x + HALVED_ROWS - BLOCK)
            both_q6 = column[8] * 6 + column[0] + column[16]
        else:
            both_q6 = own[x] << 6
        cb[x] = to_chroma(both_q6 & ((1 << DIFFERENCE_BITS) - 1), blue_scale_q14)
        cr[x] = to_chroma(both_q6 >> DIFFERENCE_BITS, red_scale_q14)


@inline
def row_start(work: Int32s, y: int) -> int:
    """Above and below the picture, the nearest row repeats."""
    y = min(max(y, 0), work[HEIGHT] - 1)
    return (y - work[TOP]) * work[STRIDE]


@inline
def load_colour(work: Int32s, pixels: Table, window: Bytes, left: int, top: int) -> None:
    pitch = work[UNIT_SIDE] + 1
    halved = pitch >> 4
    first = max(-left, 0)
    end = min(work[WIDTH] - left, pitch)
    first_row = pitch - 3 if top < 0 else 0  # a border tile is only its last rows
    chroma = view(work, BLOCK)
    for n in range(first_row, pitch):
        row = view(pixels, row_start(work, top + n))
        luma = view(window, n * pitch)
        count = end - first
        load_span(row, work[FORMAT], left + first, count, view(luma, first), view(chroma, first))
        if count < pitch:
            repeat_sample(luma, chroma, first, 0, first)
            repeat_sample(luma, chroma, end - 1, end, pitch)
        if halved:
            halve_row(work, n)
            if n & 1 or n == first_row:
                continue
        finish_chroma(work, view(window, ((n >> halved) - halved + pitch) * pitch), halved)


@inline
def load_grey(work: Int32s, pixels: Table, window: Bytes, left: int, top: int) -> None:
    last = work[WIDTH] - 1
    if (left | top | (last - 8 - left) | (work[HEIGHT] - 9 - top)) >= 0:
        copy_square(
            view(pixels, (top - work[TOP]) * work[STRIDE] + left), work[STRIDE], window, 9, 9
        )
    else:
        for n in range(6 if top < 0 else 0, 9):
            row = view(pixels, row_start(work, top + n))
            line = view(window, n * 9)
            for x in range(9):
                line[x] = row[min(max(left + x, 0), last)]


@inline
def load_unit(work: Int32s, pixels: Table, window: Bytes, is_colour: int) -> None:
    """Convert the unit's pixels, and one more each way, to planes of Y, Cb and Cr."""
    side = work[UNIT_SIDE] if is_colour else 8
    left = (work[UNIT_X] - 1) * side
    top = (work[UNIT_Y] - 1) * side
    if is_colour:
        load_colour(work, pixels, window, left, top)
    else:
        load_grey(work, pixels, window, left, top)


@inline
def tile_start(side: int, plane: int, x: int, y: int) -> int:
    """Where a tile is in the encoder's window."""
    if side == 8:
        return plane * 81
    else:
        return plane * 8 + (17 * 17 - 8) if plane else (x & 1) * 8 + (y & 1) * (8 * 17)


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
        copy_square(luma, SAMPLE_PITCH, view(row, x * 8), work[STRIDE], 8)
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
