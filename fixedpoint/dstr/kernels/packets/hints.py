"""Hints: a packet's rough copy of the DSTr edges that its tiles borrow from the one before.

Losing an edge spoils the tile below it too. The edge's mean, at under 2 bits, undoes most of
that. Hints go leftwards from the packet's first unit, and on from the end of the row above.
"""

from dstr.jit import Bytes, Int32s, Uint16s, inline, kernel, view
from dstr.kernels.compact.state import (
    EDGE_BIAS,
    EDGE_CELLS,
    SCALES,
    STEP_Q6,
    UNIT_SIDE,
    UNIT_X,
    UNIT_Y,
    WIDTH,
)
from dstr.kernels.compact.tiles import records
from dstr.kernels.range_coder import LIMIT, POSITION, put_bit, put_raw

# Chances of a 0, in Q14: that there is no first hint, and that there is no further one.
NO_HINT = 14 << 10
NO_MORE_HINTS = 1 << 8
FROZEN = 15  # a rate at which no chance moves

# An edge's mean is that of its corners, plus these shares of frequencies 1 and 3.
FIRST_SHARE_Q5 = 10
THIRD_SHARE_Q5 = 3
LONGEST_HINT = 16  # bytes: a leap from black to white, at 8 levels and 2 bits a step, takes 9


@inline
def hint_step_q4(work: Int32s) -> int:
    return max((work[SCALES + STEP_Q6] * 5) >> 4, 128)


@inline
def size_chance(sent: int, size_before: int) -> int:
    """That a hint's unary size ends after `sent` ones. A change makes another more likely."""
    return (12 - (3 if sent else 4) * min(size_before, 2)) << 10


@inline
def first_column(work: Int32s) -> int:
    """Of the luma tiles in the unit at hand."""
    return (work[UNIT_X] - 1) * (work[UNIT_SIDE] >> 3)


@inline
def put_fixed(work: Int32s, out: Bytes, model: Uint16s, chance: int, bit: int) -> None:
    model[0] = chance
    put_bit(work, out, model, 0, bit, FROZEN)


@kernel
def put_hints(work: Int32s, out: Bytes, model: Uint16s, edges: Uint16s, count: int) -> None:
    """Send up to `count` hints, while LIMIT leaves room for any. `model` is one spare cell."""
    columns = (work[WIDTH] + 7) >> 3
    x = first_column(work)
    # The unit at hand may have replaced its own records, and the corner after them.
    count = min(count, columns - (work[UNIT_SIDE] >> 3) - 1 if work[UNIT_Y] else x)
    step_q4 = hint_step_q4(work)
    known_q4 = 0
    size = 0
    chance = NO_HINT
    while True:
        more = int(count > 0) & int(work[POSITION] + LONGEST_HINT < work[LIMIT])
        put_fixed(work, out, model, chance, more)
        if not more:
            break
        count -= 1
        x = x - 1 if x > 0 else columns - 1
        _, record = records(work, 0, x - 1, 0)
        edge = view(edges, (record + 1) * EDGE_CELLS)
        miss_q4 = (edges[record * EDGE_CELLS] + edge[0] - 2 * EDGE_BIAS) << 4
        miss_q4 += (edge[1] - EDGE_BIAS) * FIRST_SHARE_Q5 + (edge[3] - EDGE_BIAS) * THIRD_SHARE_Q5
        miss_q4 = (miss_q4 >> 5) - known_q4
        size_before = size
        size = 0
        while True:
            more = int(abs(miss_q4) * 2 > (size * 2 + 1) * step_q4)
            put_fixed(work, out, model, size_chance(size, size_before), more)
            if not more:
                break
            size += 1
        put_raw(work, out, int(miss_q4 < 0), min(size, 1))
        known_q4 += 0 - size * step_q4 if miss_q4 < 0 else size * step_q4
        chance = NO_MORE_HINTS
