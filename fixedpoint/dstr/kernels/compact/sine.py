"""The DSTr of a tile, in a closed loop.

The block holds the bottom edge in row 0, the right edge in column 0, and the interior in the
rest. `upper` and `left` are the neighbours' records; the diagonal tile's follows `left`.
"""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, unrolled, view
from dstr.kernels.arithmetic import clip8
from dstr.kernels.compact.quantizer import SINE_LIMIT_Q4, dequantize, edge_step
from dstr.kernels.compact.state import (
    BIAS,
    EDGE_BIAS,
    EDGE_CELLS,
    PER_STEP_Q20,
    SAMPLE_PITCH,
    STEP_Q6,
)
from dstr.tables.compact import EDGE_ROUNDING_Q18, EDGE_SCALE_AT, REACH_AT, SINE_Q10

HALF_Q10 = 1 << 9


@inline
def sine7(line: Int32s, step: int) -> None:
    """The DST-I of cells 1 to 7, in place. It is its own inverse, and gains 2.52 at most.

    On any stream its results stay under 22 · 2**15, which in Q10 is under 2**30.
    """
    sum1 = line[step] + line[step * 7] - BIAS * 2
    sum3 = line[step * 3] + line[step * 5] - BIAS * 2
    middle = (line[step * 4] - BIAS) * SINE_Q10[4]
    even = (line[step * 2] + line[step * 6] - BIAS * 2) * SINE_Q10[2]
    outer = line[step] - line[step * 7]
    inner = line[step * 3] - line[step * 5]
    between = (line[step * 2] - line[step * 6]) * SINE_Q10[4]

    line[step * 4] = ((outer - inner + 1) >> 1) + BIAS
    odd = (outer + inner) * SINE_Q10[2] + HALF_Q10
    line[step * 2] = ((odd + between) >> 10) + BIAS
    line[step * 6] = ((odd - between) >> 10) + BIAS
    odd = sum1 * SINE_Q10[1] + sum3 * SINE_Q10[3] + HALF_Q10
    line[step] = ((even + middle + odd) >> 10) + BIAS
    line[step * 7] = ((odd - even - middle) >> 10) + BIAS
    odd = sum1 * SINE_Q10[3] - sum3 * SINE_Q10[1] + HALF_Q10
    line[step * 3] = ((even - middle + odd) >> 10) + BIAS
    line[step * 5] = ((odd - even + middle) >> 10) + BIAS


@inline
def soft_corner(tile: Bytes, pitch: int, limit_q4: int) -> int:
    """A corner anchors four tiles, so it moves towards its neighbours, by the limit at most."""
    above = view(tile, pitch * 6 + 7)
    centre = above[pitch]
    around = above[0] + above[pitch * 2] + above[pitch - 1] + above[pitch + 1]
    pull = max(min(((around - centre * 4) * 5 + 1) >> 1, limit_q4), -limit_q4)
    return (centre - 128) * 16 + pull


@inline
def side_line_q7(top: int, bottom: int, row: int) -> int:
    """The line between two biased corners at a row of the tile, on the scale of pixels."""
    return (bottom - top) * (row + 1) + (top - EDGE_BIAS + 128 * 16) * 8


@inline
def forward_sine(
    block: Int32s, tile: Bytes, pitch: int, upper: Uint16s, left: Uint16s, corner: int
) -> None:
    """Rotate each row by the lines through the decoded corners; then the DST-I, both ways."""
    for row in range(8):
        pixels = view(tile, row * pitch)
        line = view(block, ((row + 1) & 7) * 8)
        level = side_line_q7(left[EDGE_CELLS], left[0], row)
        rise = side_line_q7(upper[0], corner, row) - level
        level = (BIAS << 6) + 32 - level * 8
        for n in unrolled(1, 9):
            level -= rise
            line[n & 7] = (pixels[n - 1] << 4) + (level >> 6)
        sine7(line, 1)
    for column in range(8):
        sine7(view(block, column), 8)


@inline
def spread_edges(line: Int32s, step: int, reach: Table, near: int, far: int) -> None:
    """Add to cells 1 to 7 what two facing edges put there at one frequency."""
    same = near + far
    opposed = near - far
    for n in unrolled(1, 8):
        line[n * step] += (((same if n & 1 else opposed) * reach[n - 1]) + 64) >> 7


@inline
def close_edge(
    block: Int32s, along: int, across: int, facing: Uint16s, lookup: Table, scale: Int32s
) -> None:
    """Quantize one of the tile's own edges, and take it and the facing one out of the interior.

    The edge is left as whole interior steps, so that one quantizer serves the whole block.
    """
    for k in range(1, 8):
        line = view(block, k * along)
        value = line[0] - BIAS
        size = (abs(value) * lookup[k + EDGE_SCALE_AT - 1]) >> 7
        size = (size * scale[PER_STEP_Q20] + EDGE_ROUNDING_Q18) >> 18
        own = 0
        if size:
            own = dequantize(size, edge_step(scale[STEP_Q6], k), SINE_LIMIT_Q4)
            size = (size * scale[STEP_Q6]) >> 2
            if value < 0:
                own = -own
                size = -size
        line[0] = size + BIAS
        other = facing[k] - EDGE_BIAS
        if own | other:
            facing[k] = own + EDGE_BIAS
            spread_edges(line, across, view(lookup, k * 7 + REACH_AT - 7), -other, -own)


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
def inverse_sine(block: Int32s, tile: Bytes, upper: Uint16s, left: Uint16s, corner: int) -> None:
    for column in range(8):
        sine7(view(block, column), 8)
    block[0] = BIAS  # the lines pass through the corner
    for row in range(8):
        pixels = view(tile, row * SAMPLE_PITCH)
        line = view(block, ((row + 1) & 7) * 8)
        sine7(line, 1)
        level = side_line_q7(left[EDGE_CELLS], left[0], row)
        rise = side_line_q7(upper[0], corner, row) - level
        level = level * 8 + HALF_Q10 - (BIAS << 6)
        for n in unrolled(1, 9):
            level += rise
            pixels[n - 1] = clip8(((line[n & 7] << 6) + level) >> 10)


@inline
def pass_corner(upper: Uint16s, left: Uint16s, corner: int) -> None:
    left[EDGE_CELLS] = upper[0]
    left[0] = corner
    upper[0] = corner
