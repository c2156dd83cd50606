"""The DSTr of a tile, in a closed loop.

The block holds the bottom edge in row 0, the right edge in column 0, and the interior in the
rest. `upper` and `left` are the neighbours' records; the diagonal tile's follows `left`.
The decoder rounds `unbiased`, as IEEE 1180 demands; the encoder saves those instructions.
"""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, unrolled, view
from dstr.kernels.arithmetic import butterfly, clip8
from dstr.kernels.compact.quantizer import SINE_LIMIT_Q4, dequantize, weighted_step
from dstr.kernels.compact.state import (
    BIAS,
    EDGE_BIAS,
    EDGE_CELLS,
    EDGE_ROUNDING_Q18,
    PER_EDGE_WEIGHTS_AT,
    PER_STEP_Q20,
    PLACE_BYTES,
    PLACES_AT,
    SAMPLE_PITCH,
    STEP_Q6,
    TOP_SCAN_AT,
    WEIGHT_Q5,
)
from dstr.tables.compact import REACH_AT, SINE_Q10

_, S1, S2, S3, S4 = SINE_Q10
ROUND_AND_BIAS_Q14 = (BIAS << 10) + (1 << 9)


@inline
def store_sines(
    line: Int32s,
    step: int,
    sum1: int,
    sum2: int,
    sum3: int,
    middle: int,
    outer: int,
    between: int,
    inner: int,
    unbiased: int,
) -> None:
    """The DST-I into cells 1 to 7, from the sums and the differences of mirrored samples.

    It is its own inverse, and gains 2.52 at most. On any stream its results stay under
    9 · 2**15, so with BIAS and in Q10 they stay under 2**30.
    """
    shared = outer - inner + BIAS * 2
    line[step * 4] = (shared >> 1) | (shared & unbiased)  # half are ties, which go to odd
    shared = (outer + inner) * S2 + ROUND_AND_BIAS_Q14
    line[step * 2] = (between * S4 + shared) >> 10
    line[step * 6] = (shared - between * S4) >> 10
    both = sum2 * S2 + middle * S4
    less = both - middle * (S4 * 2)
    shared = sum1 * S1 + sum3 * S3 + ROUND_AND_BIAS_Q14
    line[step] = (shared + both) >> 10
    line[step * 7] = (shared - both) >> 10
    shared = sum1 * S3 - sum3 * S1 + ROUND_AND_BIAS_Q14
    line[step * 3] = (shared + less) >> 10
    line[step * 5] = (shared - less) >> 10


@inline
def sine_columns(block: Int32s, unbiased: int) -> None:
    for column in range(8):
        line = view(block, column)
        # Each pair is finished before the next is loaded, since Thumb has only eight registers.
        sum1 = line[8] + line[56] - BIAS * 2
        outer = line[8] - line[56]
        sum3 = line[24] + line[40] - BIAS * 2
        inner = line[24] - line[40]
        sum2 = line[16] + line[48] - BIAS * 2
        between = line[16] - line[48]
        store_sines(line, 8, sum1, sum2, sum3, line[32] - BIAS, outer, between, inner, unbiased)


@inline
def soft_corner(tile: Bytes, pitch: int, limit_q4: int) -> int:
    """A stray corner shows as a dot, so it moves towards its neighbours, by the limit at most."""
    centre = tile[pitch * 7 + 7]
    around = centre * -9
    for y in range(6, 9):
        row = view(tile, y * pitch)
        around += row[6] + row[7] + row[8]
    pull = max(min((around * 7 + 2) >> 2, limit_q4), -limit_q4)
    return (centre - 128) * 16 + pull


@inline
def forward_sine(
    block: Int32s, tile: Bytes, pitch: int, upper: Uint16s, left: Uint16s, corner: int
) -> None:
    """Rotate each row by the lines through the decoded corners; then the DST-I, both ways.

    A row's line takes the sum of its ends from every mirrored sum, and a share of its rise from
    every difference. Both move evenly from row to row.
    """
    ends_q7 = (left[EDGE_CELLS] + upper[0] + (128 * 16 - EDGE_BIAS) * 2) * 8
    ends_change = left[0] + corner - left[EDGE_CELLS] - upper[0]
    rise_q7 = (upper[0] - left[EDGE_CELLS]) * 8
    rise_change = corner - left[0] - upper[0] + left[EDGE_CELLS]
    for row in range(8, 72, 8):
        line = view(block, row & 63)
        ends_q7 += ends_change
        rise_q7 += rise_change
        line[0] = (tile[7] << 4) - ((ends_q7 + rise_q7 + 8) >> 4) + BIAS
        ends = (ends_q7 + 4) >> 3
        sum1 = ((tile[0] + tile[6]) << 4) - ends
        outer = (((tile[0] - tile[6]) << 9) + rise_q7 * 3 + 16) >> 5
        sum3 = ((tile[2] + tile[4]) << 4) - ends
        inner = (((tile[2] - tile[4]) << 9) + rise_q7 + 16) >> 5
        sum2 = ((tile[1] + tile[5]) << 4) - ends
        between = (((tile[1] - tile[5]) << 8) + rise_q7 + 8) >> 4
        store_sines(
            line, 1, sum1, sum2, sum3, ((tile[3] << 5) - ends) >> 1, outer, between, inner, 0
        )
        tile = view(tile, pitch)
    sine_columns(block, 0)


@inline
def spread_edges(line: Int32s, step: int, reach: Table, near: int, far: int) -> None:
    """Add to cells 1 to 7 what two facing edges put there at one frequency."""
    for first in unrolled(1, 3):
        both = near + far if first & 1 else near - far
        for n in unrolled(first, 8, 2):
            line[n * step] += (both * reach[n - 1] + 64) >> 7


@inline
def close_edge(
    block: Int32s, along: int, across: int, facing: Uint16s, lookup: Table, scale: Int32s
) -> None:
    """Quantize one of the tile's own edges, and take it and the facing one out of the interior.

    The edge is left as whole unweighted steps, so that one quantizer serves the whole block.
    """
    floor = BIAS - (scale[STEP_Q6] >> 3)
    for k in range(1, 8):
        line = view(block, k * along)
        value = line[0] - floor
        line[0] = BIAS
        own = 0
        if (value * scale[PER_STEP_Q20]) >> 18:  # under half a step it is 0
            value += floor - BIAS
            places = view(lookup, scale[PLACES_AT])
            size = (abs(value) * places[k + PER_EDGE_WEIGHTS_AT - 1]) >> 7
            size = (size * scale[PER_STEP_Q20] + scale[EDGE_ROUNDING_Q18]) >> 18
            weight_q5 = places[k * PLACE_BYTES + TOP_SCAN_AT + WEIGHT_Q5]
            own = dequantize(size, weighted_step(scale[STEP_Q6], weight_q5), SINE_LIMIT_Q4)
            size = (size * scale[STEP_Q6]) >> 2
            if value < 0:
                own = -own
                size = -size
            line[0] = size + BIAS
        other = EDGE_BIAS - facing[k]
        if own | other:
            facing[k] = own + EDGE_BIAS
            spread_edges(line, across, view(lookup, k * 7 + REACH_AT - 7), other, -own)


@inline
def open_edge(block: Int32s, along: int, across: int, facing: Uint16s, lookup: Table) -> None:
    """Add one of the tile's own edges, and the facing one, to the interior."""
    for k in range(1, 8):
        line = view(block, k * along)
        own = line[0] - BIAS
        other = facing[k] - EDGE_BIAS
        if own | other:
            facing[k] = own + EDGE_BIAS
            spread_edges(line, across, view(lookup, k * 7 + REACH_AT - 7), other, own)


@inline
def to_pixel(raised_q14: int) -> int:
    """Round a value that has had a half added. Ties are common, so they go to odd."""
    return clip8((((raised_q14 >> 14) & 1) + raised_q14 - 1) >> 14)


@inline
def store_pair(pixels: Bytes, first: int, last: int, level_q14: int, swing_q14: int) -> None:
    pixels[first] = to_pixel(level_q14 + swing_q14)
    pixels[last] = to_pixel(level_q14 - swing_q14)


@inline
def inverse_sine(block: Int32s, tile: Bytes, upper: Uint16s, left: Uint16s, corner: int) -> None:
    """The DST-I of the columns, then of each row with its line added: `store_sines` transposed.

    On any stream a row and its line stay under 30 · 2**15, which in Q10 is under 2**30.
    """
    sine_columns(block, 1)
    block[0] = BIAS  # the lines pass through the corner
    middle_q14 = ((left[EDGE_CELLS] + upper[0] + (128 * 16 - EDGE_BIAS) * 2) << 9) + (1 << 13)
    middle_change = (left[0] + corner - left[EDGE_CELLS] - upper[0]) << 6
    slope_q14 = (upper[0] - left[EDGE_CELLS]) << 7
    slope_change = (corner - left[0] - upper[0] + left[EDGE_CELLS]) << 4
    for row in range(8, 72, 8):
        line = view(block, row & 63)
        middle_q14 += middle_change
        slope_q14 += slope_change
        sum1, outer = butterfly(line[1], line[7])
        sum3, inner = butterfly(line[3], line[5])
        tile[3] = to_pixel((outer - inner) * S4 + middle_q14)
        tile[7] = to_pixel(((line[0] - BIAS) << 10) + slope_q14 * 4 + middle_q14)
        sum2, between = butterfly(line[2], line[6])
        store_pair(tile, 1, 5, (outer + inner) * S2 + middle_q14, between * S4 - slope_q14 * 2)
        even = (sum2 - BIAS * 2) * S2 - slope_q14 * 2
        wide, narrow = butterfly(even, (line[4] - BIAS) * S4 - slope_q14)
        sum1 -= BIAS * 2
        sum3 -= BIAS * 2
        store_pair(tile, 0, 6, sum1 * S1 + sum3 * S3 + middle_q14, wide)
        store_pair(tile, 2, 4, sum1 * S3 - sum3 * S1 + middle_q14, narrow)
        tile = view(tile, SAMPLE_PITCH)


@inline
def pass_corner(upper: Uint16s, left: Uint16s, corner: int) -> None:
    left[EDGE_CELLS] = upper[0]
    left[0] = corner
    upper[0] = corner
