"""The inverse DCT of 2, 4 or 8 points. Each is the even half of the next.

It rounds where libjpeg does. No AC term gains over 1.93 in the two passes, so with AC_LIMIT_Q2,
DC_LIMIT_Q2 and mid-grey a sum stays under 2**17, which is 2**30 in Q13.
"""

from dstr.jit import Bytes, Int32s, inline, unrolled, view
from dstr.kernels.arithmetic import clip8
from dstr.kernels.jpeg.state import BIAS, BLOCK, TURNED
from dstr.tables.jpeg import COSINE_Q13

_, C1, C2, C3, _, C5, C6, C7 = COSINE_Q13
HALF_Q13 = 1 << 12
GREY_AND_HALF_Q5 = 257 << 4  # the passes leave a sample 8 times too large


@inline
def split(column: Int32s, row: Bytes, is_last: int, n: int, last: int, even: int, odd: int) -> None:
    """Samples n and `last` - n: down the column, or on the last pass along the row of pixels."""
    if is_last:
        row[n] = clip8((even + odd) >> 18)
        row[last - n] = clip8((even - odd) >> 18)
    else:
        column[n * 8] = ((even + odd) >> 13) + BIAS
        column[(last - n) * 8] = ((even - odd) >> 13) + BIAS


@inline
def inverse_cosine(line: Int32s, side: int, column: Int32s, row: Bytes, is_last: int) -> None:
    """From frequencies 0, 4, 2, 6, 1, 3, 5 and 7, or the first `side` of them."""
    if is_last:
        mean = (line[0] - BIAS + GREY_AND_HALF_Q5) << 13
    else:
        mean = ((line[0] - BIAS) << 13) + HALF_Q13
    fourth = (line[1] - BIAS) << 13
    if side == 2:
        split(column, row, is_last, 0, 1, mean, fourth)
    else:
        second = line[2] - BIAS
        sixth = line[3] - BIAS
        outer = second * C2 + sixth * C6
        inner = second * C6 - sixth * C2
        ends = mean + fourth
        middles = mean - fourth
        if side == 4:
            split(column, row, is_last, 0, 3, ends, outer)
            split(column, row, is_last, 1, 3, middles, inner)
        else:
            a = line[4] - BIAS
            b = line[5] - BIAS
            c = line[6] - BIAS
            d = line[7] - BIAS
            odd = a * C1 + b * C3 + c * C5 + d * C7
            split(column, row, is_last, 0, 7, ends + outer, odd)
            odd = a * C7 - b * C5 + c * C3 - d * C1
            split(column, row, is_last, 3, 7, ends - outer, odd)
            odd = a * C3 - b * C7 - c * C1 - d * C5
            split(column, row, is_last, 1, 7, middles + inner, odd)
            odd = a * C5 - b * C1 + c * C7 + d * C3
            split(column, row, is_last, 2, 7, middles - inner, odd)


@inline
def transform(work: Int32s, side: int, busy: int, row: Bytes, pitch: int) -> None:
    """From BLOCK, which is left clear, to pixels. `busy` has a bit for each line with AC terms."""
    for u in range(side):
        line = view(work, BLOCK + u * 8)
        column = view(work, TURNED + u)
        if side < 8 or (busy >> u) & 1:
            inverse_cosine(line, side, column, row, 0)
            for v in unrolled(side):
                line[v] = BIAS
        else:
            for y in unrolled(side):
                column[y * 8] = line[0]
    for y in range(side):
        inverse_cosine(view(work, TURNED + y * 8), side, work, view(row, y * pitch), 1)


@inline
def store_block(work: Int32s, side: int, largest: int, busy: int, row: Bytes, pitch: int) -> None:
    if not busy:
        level = clip8((work[BLOCK] - BIAS + GREY_AND_HALF_Q5) >> 5)
        for y in range(side):
            line = view(row, y * pitch)
            for x in range(side):
                line[x] = level
    elif largest == 8 and side == 8:
        transform(work, 8, busy, row, pitch)
    elif side == 4:
        transform(work, 4, busy, row, pitch)
    else:
        transform(work, 2, busy, row, pitch)
