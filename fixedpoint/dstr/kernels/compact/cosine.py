"""The 8×8 DCT. Each pass gains 2.65 at most, so COSINE_LIMIT_Q4 in Q13 stays under 2**30."""

from dstr.jit import Bytes, Int32s, inline, unrolled, view
from dstr.kernels.arithmetic import clip8
from dstr.kernels.compact.state import BIAS, SAMPLE_PITCH
from dstr.tables.compact import COSINE_Q13

_, C1, C2, C3, C4, C5, C6, C7 = COSINE_Q13
HALF_Q13 = 1 << 12
GREY_AND_HALF_Q17 = 257 << 16


@inline
def odd_half(a: int, b: int, c: int, d: int) -> tuple[int, int, int, int]:
    """Between the four differences and the four odd frequencies: the matrix is symmetric."""
    return (
        a * C1 + b * C3 + c * C5 + d * C7,
        a * C3 - b * C7 - c * C1 - d * C5,
        a * C5 - b * C1 + c * C7 + d * C3,
        a * C7 - b * C5 + c * C3 - d * C1,
    )


@inline
def biased(value_q17: int) -> int:
    return ((value_q17 + HALF_Q13) >> 13) + BIAS


@inline
def cosine8(line: Int32s, step: int) -> None:
    outer = line[0] + line[step * 7]
    second = line[step] + line[step * 6]
    third = line[step * 2] + line[step * 5]
    inner = line[step * 3] + line[step * 4]
    odd1, odd3, odd5, odd7 = odd_half(
        line[0] - line[step * 7],
        line[step] - line[step * 6],
        line[step * 2] - line[step * 5],
        line[step * 3] - line[step * 4],
    )
    line[step] = biased(odd1)
    line[step * 3] = biased(odd3)
    line[step * 5] = biased(odd5)
    line[step * 7] = biased(odd7)
    line[0] = biased((outer + inner + second + third - BIAS * 8) * C4)
    line[step * 4] = biased((outer + inner - second - third) * C4)
    outer -= inner
    second -= third
    line[step * 2] = biased(outer * C2 + second * C6)
    line[step * 6] = biased(outer * C6 - second * C2)


@inline
def join_halves(
    line: Int32s, step: int, pixels: Bytes, n: int, even: int, odd: int, is_last: int
) -> None:
    """Samples n and 7 - n: into the line, or on the last pass into pixels, rounded only once."""
    if is_last:
        pixels[n] = clip8((even + odd) >> 17)
        pixels[7 - n] = clip8((even - odd) >> 17)
    else:
        line[n * step] = ((even + odd) >> 13) + BIAS
        line[(7 - n) * step] = ((even - odd) >> 13) + BIAS


@inline
def inverse_cosine8(line: Int32s, step: int, pixels: Bytes, is_last: int) -> None:
    odd0, odd1, odd2, odd3 = odd_half(
        line[step] - BIAS, line[step * 3] - BIAS, line[step * 5] - BIAS, line[step * 7] - BIAS
    )
    offset = GREY_AND_HALF_Q17 if is_last else HALF_Q13
    ends = (line[0] + line[step * 4] - BIAS * 2) * C4 + offset
    middles = (line[0] - line[step * 4]) * C4 + offset
    second = line[step * 2] - BIAS
    sixth = line[step * 6] - BIAS
    turn = second * C2 + sixth * C6
    join_halves(line, step, pixels, 0, ends + turn, odd0, is_last)
    join_halves(line, step, pixels, 3, ends - turn, odd3, is_last)
    turn = second * C6 - sixth * C2
    join_halves(line, step, pixels, 1, middles + turn, odd1, is_last)
    join_halves(line, step, pixels, 2, middles - turn, odd2, is_last)


@inline
def forward_cosine(block: Int32s, tile: Bytes, pitch: int) -> None:
    for row in range(8):
        pixels = view(tile, row * pitch)
        line = view(block, row * 8)
        for n in unrolled(8):
            line[n] = (pixels[n] << 4) + (BIAS - 128 * 16)
        cosine8(line, 1)
    for column in range(8):
        cosine8(view(block, column), 8)


@inline
def inverse_cosine(block: Int32s, tile: Bytes) -> None:
    for column in range(8):
        inverse_cosine8(view(block, column), 8, tile, 0)
    for row in range(8):
        inverse_cosine8(view(block, row * 8), 1, view(tile, row * SAMPLE_PITCH), 1)
