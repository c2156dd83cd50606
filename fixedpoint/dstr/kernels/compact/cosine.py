"""The 8×8 DCT. Each pass gains 2.65 at most, so COSINE_LIMIT_Q4 in Q13 stays under 2**30."""

from dstr.jit import Bytes, Int32s, inline, unrolled, view
from dstr.kernels.arithmetic import butterfly, store_clipped
from dstr.kernels.compact.state import BIAS, SAMPLE_PITCH
from dstr.tables.compact import COSINE_Q13

_, C1, C2, C3, C4, C5, C6, C7 = COSINE_Q13
HALF_Q13 = 1 << 12
GREY_AND_HALF_Q17 = 257 << 16
# Between the passes: small enough to be added with the rounding, before the shift.
ROW_BIAS = 1 << 13
INVERSE_BIAS = 3 << 14


@inline
def odd_part(n: int, a: int, b: int, c: int, d: int) -> int:
    """Between the four differences and the four odd frequencies: the matrix is symmetric."""
    if n == 0:
        return a * C1 + b * C3 + c * C5 + d * C7
    elif n == 1:
        return a * C3 - b * C7 - c * C1 - d * C5
    elif n == 2:
        return a * C5 - b * C1 + c * C7 + d * C3
    else:
        return a * C7 - b * C5 + c * C3 - d * C1


@inline
def coefficient(total: int, of_pixels: int) -> int:
    """In Q4 and biased, from a sum over pixels in Q13, or over the first pass's results in Q17."""
    return (
        (total + (ROW_BIAS << 9) + (1 << 8)) >> 9
        if of_pixels
        else ((total + HALF_Q13) >> 13) + BIAS
    )


@inline
def store_cosines(
    line: Int32s,
    step: int,
    outer: int,
    second: int,
    third: int,
    inner: int,
    a: int,
    b: int,
    c: int,
    d: int,
    of_pixels: int,
) -> None:
    """From the sums, then the differences, of mirrored samples."""
    ends, wide = butterfly(outer, inner)
    middles, narrow = butterfly(second, third)
    line[0] = coefficient((ends + middles - (128 if of_pixels else ROW_BIAS) * 8) * C4, of_pixels)
    line[step * 4] = coefficient((ends - middles) * C4, of_pixels)
    line[step * 2] = coefficient(wide * C2 + narrow * C6, of_pixels)
    line[step * 6] = coefficient(wide * C6 - narrow * C2, of_pixels)
    for n in unrolled(4):
        line[step * (n * 2 + 1)] = coefficient(odd_part(n, a, b, c, d), of_pixels)


@inline
def forward_cosine(block: Int32s, tile: Bytes, pitch: int) -> None:
    for row in range(0, 64, 8):
        outer, a = butterfly(tile[0], tile[7])
        inner, d = butterfly(tile[3], tile[4])
        second, b = butterfly(tile[1], tile[6])
        third, c = butterfly(tile[2], tile[5])
        store_cosines(view(block, row), 1, outer, second, third, inner, a, b, c, d, 1)
        tile = view(tile, pitch)
    for column in range(8):
        line = view(block, column)
        outer, a = butterfly(line[0], line[56])
        inner, d = butterfly(line[24], line[32])
        second, b = butterfly(line[8], line[48])
        third, c = butterfly(line[16], line[40])
        store_cosines(line, 8, outer, second, third, inner, a, b, c, d, 0)


@inline
def join_halves(
    line: Int32s, step: int, pixels: Bytes, n: int, even: int, odd: int, is_last: int
) -> None:
    """Samples n and 7 - n: into the line, or on the last pass into pixels, rounded only once."""
    if is_last:
        store_clipped(pixels, n, 7 - n, (even + odd) >> 17, (even - odd) >> 17)
    else:
        line[n * step] = (even + odd) >> 13
        line[(7 - n) * step] = (even - odd) >> 13


@inline
def inverse_cosine8(line: Int32s, step: int, pixels: Bytes, is_last: int) -> None:
    bias = INVERSE_BIAS if is_last else BIAS
    offset = GREY_AND_HALF_Q17 if is_last else (INVERSE_BIAS << 13) + HALF_Q13
    ends, middles = butterfly(line[0], line[step * 4])
    second = line[step * 2] - bias
    sixth = line[step * 6] - bias
    even0, even3 = butterfly((ends - bias * 2) * C4 + offset, second * C2 + sixth * C6)
    even1, even2 = butterfly(middles * C4 + offset, second * C6 - sixth * C2)
    a = line[step] - bias
    b = line[step * 3] - bias
    c = line[step * 5] - bias
    d = line[step * 7] - bias
    join_halves(line, step, pixels, 0, even0, odd_part(0, a, b, c, d), is_last)
    join_halves(line, step, pixels, 1, even1, odd_part(1, a, b, c, d), is_last)
    join_halves(line, step, pixels, 2, even2, odd_part(2, a, b, c, d), is_last)
    join_halves(line, step, pixels, 3, even3, odd_part(3, a, b, c, d), is_last)


@inline
def inverse_cosine(block: Int32s, tile: Bytes) -> None:
    for column in range(8):
        line = view(block, column)
        upper = (line[8] ^ BIAS) | (line[16] ^ BIAS) | (line[24] ^ BIAS)
        if upper or (line[32] ^ BIAS) | (line[40] ^ BIAS) | (line[48] ^ BIAS) | (line[56] ^ BIAS):
            inverse_cosine8(line, 8, tile, 0)
        else:  # as most columns are
            level = ((line[0] - BIAS) * C4 + (INVERSE_BIAS << 13) + HALF_Q13) >> 13
            for n in unrolled(0, 64, 8):
                line[n] = level
    for row in range(0, 64, 8):
        inverse_cosine8(view(block, row), 1, tile, 1)
        tile = view(tile, SAMPLE_PITCH)
