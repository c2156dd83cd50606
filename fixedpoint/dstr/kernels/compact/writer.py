"""Quantize a block and range-code it: its scan's length, its levels backwards, then (0, 0)."""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, view
from dstr.kernels.arithmetic import bit_length
from dstr.kernels.compact.contexts import (
    CELL,
    COEFFICIENT,
    OWN_HEAT,
    magnitude_contexts,
    warm_neighbours,
)
from dstr.kernels.compact.mean import clear_low_levels, leave_means, predict_mean
from dstr.kernels.compact.quantizer import weighed
from dstr.kernels.compact.state import (
    BIAS,
    BIAS_BITS,
    LONE_ROUNDING_Q18,
    LOW_LEVELS,
    PER_STEP_Q20,
    PLACE_BYTES,
    POSITION_OF,
    ROUNDING_Q18,
    SIGNIFICANCE,
)
from dstr.kernels.range_coder import put_bit, put_even, put_raw
from dstr.tables.compact import (
    MAGNITUDE_LIMIT,
    MISS_LIMIT,
    ORDER_LIMIT,
    RATE,
    SECOND_BIT,
)


@inline
def most_bytes(length: int) -> int:
    """A bound on a tile's size, with room for the file's last four bytes.

    A modelled bit costs 8.03 bits at worst, and nine in one context 41 as it adapts. With 22 for
    an escape and its sign, a level takes under 80. The length and level (0, 0) take under 170.
    """
    return length * 10 + 28


@inline
def put_unary(
    work: Int32s, out: Bytes, model: Uint16s, context: int, last: int, limit: int, value: int
) -> None:
    """Ones, then a 0 unless `limit` is reached. Context `last` serves all later bits."""
    while limit:
        put_bit(work, out, model, context, value, RATE)
        if not value:
            break
        value -= 1
        limit -= 1
        if context - last:
            context += 1


@inline
def put_length(work: Int32s, out: Bytes, model: Uint16s, first: int, length: int) -> int:
    """Returns the length's order, which is its number of bits."""
    order = bit_length(length)
    put_unary(work, out, model, first, first + ORDER_LIMIT, ORDER_LIMIT, order)
    if order >> 1:
        put_bit(work, out, model, order + SECOND_BIT - 2, (length >> (order - 2)) & 1, RATE)
        put_raw(work, out, length, order - 2)
    return order


@inline
def put_size(work: Int32s, out: Bytes, model: Uint16s, context: int, size: int) -> None:
    """Of a level that is not 0."""
    put_unary(work, out, model, context, context + 1, MAGNITUDE_LIMIT, size - 1)
    if size > MAGNITUDE_LIMIT:  # the rest, in Elias's gamma code
        rest = size - MAGNITUDE_LIMIT
        put_raw(work, out, rest, bit_length(rest) * 2 - 1)


@inline
def put_levels(
    work: Int32s,
    out: Bytes,
    model: Uint16s,
    lookup: Table,
    place: Table,
    size: int,
    scale: Int32s,
    masked_q18: int,
    is_sine: int,
) -> int:
    """From the scan's last `place`, whose level has this `size`. Returns how many are not 0."""
    if not is_sine:
        clear_low_levels(work)
    per_step_q20 = scale[PER_STEP_Q20]
    rounding_q18 = scale[ROUNDING_Q18] - masked_q18
    lone_rounding_q18 = scale[LONE_ROUNDING_Q18] - masked_q18
    count = 0
    heat = 0
    position = place[POSITION_OF]
    cell = view(work, position + CELL)
    while position:
        count += 1
        warm_neighbours(cell, position, size)
        negative = (cell[COEFFICIENT] >> BIAS_BITS) ^ 1
        if not is_sine:
            work[min(position, 17) + LOW_LEVELS] = BIAS - size if negative else size + BIAS
        put_size(work, out, model, magnitude_contexts(lookup, position, heat), size)
        put_even(work, out, negative)
        while True:  # up to the next level that is not 0
            place = view(place, -PLACE_BYTES)
            position = place[POSITION_OF]
            if not position:
                break
            cell = view(work, position + CELL)
            size = weighed(cell[COEFFICIENT], place) * per_step_q20
            heat = cell[OWN_HEAT]
            cell[OWN_HEAT] = 0
            context = place[SIGNIFICANCE]
            if heat:
                context += heat if heat < 5 else 5
                size = (size + rounding_q18) >> 18
            else:
                size = (size + lone_rounding_q18) >> 18
            if size:
                put_bit(work, out, model, context, 1, RATE)
                break
            put_bit(work, out, model, context, 0, RATE)
    return count


@inline
def put_mean(
    work: Int32s,
    out: Bytes,
    model: Uint16s,
    scale: Int32s,
    upper: Uint16s,
    left: Uint16s,
    order: int,
    mean: int,
    is_sine: int,
) -> None:
    guess, first, last = predict_mean(work, scale, upper, left, order, is_sine)
    size = abs(mean - guess)
    bits = bit_length(size)
    put_unary(work, out, model, first, last, MISS_LIMIT, bits)
    put_raw(work, out, size * 2 + int(mean < guess), bits)  # without its leading 1
    leave_means(work, scale, upper, left, mean, is_sine)
