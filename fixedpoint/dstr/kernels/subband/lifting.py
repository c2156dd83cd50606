"""One lifting step, in place. `sign` is 1 to analyse and -1 to synthesise."""

from dstr.jit import Int32s, inline, kernel, view
from dstr.kernels.subband.cells import CELL_MASK, ZERO


@kernel
def lift_linear(
    cells: Int32s,
    start: int,
    columns: int,
    across: int,
    rows: int,
    down: int,
    before: int,
    after: int,
    weight_q14: int,
    sign: int,
) -> None:
    """To each cell of a grid, add the weighted sum of the cells `before` and `after` it."""
    for y in range(rows):
        at = start + y * down
        end = at + columns * across
        while at - end:
            total = cells[at + before] + cells[at + after]
            # (total * weight + 2**13) >> 14 without the bias, in two halves of 14 + 15 bits.
            change = ((total & 0x3FFF) * weight_q14 + 0x2000) >> 14
            change += ((total >> 14) - (2 * ZERO >> 14)) * weight_q14
            cells[at] = (change * sign + cells[at]) & CELL_MASK
            at += across


@inline
def in_order(a: int, b: int, c: int) -> tuple[int, int, int]:
    least = min(a, b, c)
    most = max(a, b, c)
    return least, a + b + c - least - most, most


@kernel
def lift_median(
    cells: Int32s, start: int, count: int, along: int, lines: int, aside: int, six: int, sign: int
) -> None:
    """From each odd cell of each line, take the median of four kept cells, or of `six`."""
    last = ((count - 1) & -2) * along
    for n in range(lines):
        line = view(cells, start + n * aside)
        previous = view(cells, start + max(n - 1, 0) * aside)
        following = view(cells, start + min(n + 1, lines - 1) * aside)
        for odd in range(1, count, 2):
            at = odd * along
            left = at - along
            right = min(at + along, last)
            if six:
                a0, a1, a2 = in_order(previous[left], line[left], following[left])
                b0, b1, b2 = in_order(previous[right], line[right], following[right])
            else:  # a least and a most more leave the median where it is
                a0, a1, a2 = in_order(line[max(left - along * 2, 0)], line[left], 0)
                b0, b1, b2 = in_order(line[min(right + along * 2, last)], line[right], CELL_MASK)
            third = min(a2, b2, max(a0, b1), max(a1, b0))
            fourth = min(max(a0, b2), max(a1, b1), max(a2, b0))
            line[at] = (line[at] - (((third + fourth) >> 1) - ZERO) * sign) & CELL_MASK
