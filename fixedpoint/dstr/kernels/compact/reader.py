"""Read a tile from the range coder into the block, dequantized. Any bytes give some tile."""

from dstr.jit import Int32s, Table, Uint16s, inline, unrolled, view
from dstr.kernels.compact.contexts import (
    CELL,
    COEFFICIENT,
    OWN_HEAT,
    leave_counts,
    magnitude_contexts,
    order_contexts,
    start_row,
    warm_neighbours,
)
from dstr.kernels.compact.mean import clear_low_levels, held_in_range, leave_means, predict_mean
from dstr.kernels.compact.quantizer import (
    COSINE_LIMIT_Q4,
    SINE_LIMIT_Q4,
    dequantize,
    dequantize_mean,
    weighted_step,
)
from dstr.kernels.compact.state import (
    BIAS,
    BLOCK,
    LOW_LEVELS,
    MARK_CELLS,
    MEAN_BIAS,
    MEAN_STEP_Q6,
    PLACE_BYTES,
    PLACES_AT,
    POSITION_OF,
    SCALE_CELLS,
    SCALES,
    SIGNIFICANCE,
    STEP_Q6,
    WEIGHT_Q5,
)
from dstr.kernels.compact.tiles import records, scan_of
from dstr.kernels.range_coder import get_bit, get_even, get_raw
from dstr.tables.compact import (
    CONTEXTS,
    ESCAPE_LIMIT,
    MAGNITUDE_LIMIT,
    MISS_LIMIT,
    ORDER_LIMIT,
    RATE,
    SECOND_BIT,
)


@inline
def clear_block(work: Int32s) -> None:
    zero = BIAS
    for row in range(BLOCK, BLOCK + 64, 16):
        line = view(work, row)
        for n in unrolled(16):
            line[n] = zero


@inline
def get_unary(
    work: Int32s, data: Table, model: Uint16s, context: int, last: int, limit: int
) -> int:
    value = 0
    while limit - value:
        if not get_bit(work, data, model, context, RATE):
            break
        value += 1
        if context - last:
            context += 1
    return value


@inline
def get_size(work: Int32s, data: Table, model: Uint16s, context: int) -> int:
    """Of a level that is not 0."""
    size = get_unary(work, data, model, context, context + 1, MAGNITUDE_LIMIT) + 1
    if size > MAGNITUDE_LIMIT:
        zeros = 0
        while zeros < ESCAPE_LIMIT:
            if get_even(work, data):
                break
            zeros += 1
        size = get_raw(work, data, zeros) + (1 << zeros) + MAGNITUDE_LIMIT
    return size


@inline
def get_levels(
    work: Int32s,
    data: Table,
    model: Uint16s,
    lookup: Table,
    place: Table,
    step_q6: int,
    is_sine: int,
) -> int:
    """From the scan's last `place`. Returns how many levels are not 0."""
    if not is_sine:
        clear_low_levels(work)
    count = 0
    heat = 0
    position = place[POSITION_OF]
    cell = view(work, position + CELL)
    while position:
        count += 1
        size = get_size(work, data, model, magnitude_contexts(lookup, position, heat))
        warm_neighbours(cell, position, size)
        own_step_q6 = weighted_step(step_q6, place[WEIGHT_Q5])
        value_q4 = dequantize(size, own_step_q6, SINE_LIMIT_Q4 if is_sine else COSINE_LIMIT_Q4)
        sign = 1 - get_even(work, data) * 2
        cell[COEFFICIENT] = value_q4 * sign + BIAS
        if not is_sine:
            work[min(position, 17) + LOW_LEVELS] = size * sign + BIAS
        while True:  # up to the next level that is not 0
            place = view(place, -PLACE_BYTES)
            position = place[POSITION_OF]
            if not position:
                break
            cell = view(work, position + CELL)
            heat = cell[OWN_HEAT]
            cell[OWN_HEAT] = 0
            context = place[SIGNIFICANCE] + (heat if heat < 5 else 5)
            if get_bit(work, data, model, context, RATE):
                break
    return count


@inline
def get_mean(
    work: Int32s,
    data: Table,
    model: Uint16s,
    scale: Int32s,
    upper: Uint16s,
    left: Uint16s,
    order: int,
    is_sine: int,
) -> int:
    """Level (0, 0), plus MEAN_BIAS."""
    mean, first, last = predict_mean(work, scale, upper, left, order, is_sine)
    bits = get_unary(work, data, model, first, last, MISS_LIMIT)
    if bits:
        code = get_raw(work, data, bits) | (1 << bits)
        mean += -(code >> 1) if code & 1 else code >> 1
        mean = held_in_range(mean)
    leave_means(work, scale, upper, left, mean, is_sine)
    return mean


@inline
def read_tile(
    work: Int32s,
    data: Table,
    models: Uint16s,
    marks: Uint16s,
    lookup: Table,
    plane: int,
    x: int,
    y: int,
    is_sine: int,
) -> None:
    """Fill a block that `clear_block` has cleared."""
    chroma = int(plane > 0)
    model = view(models, chroma * CONTEXTS)
    scale = view(work, chroma * SCALE_CELLS + SCALES)
    left_at, upper_at = records(work, plane, x, y)
    left = view(marks, left_at * MARK_CELLS)
    upper = view(marks, upper_at * MARK_CELLS)
    if not x + is_sine:
        start_row(left)
    scan_at, longest = scan_of(x, y)

    first = order_contexts(upper, left, lookup, longest - 63)
    order = get_unary(work, data, model, first, first + ORDER_LIMIT, ORDER_LIMIT)
    length = order
    if order >> 1:
        length = get_bit(work, data, model, order + SECOND_BIT - 2, RATE)
        length = ((length + 2) << (order - 2)) + get_raw(work, data, order - 2)
    length = min(length, longest)
    last = view(lookup, length * PLACE_BYTES + scale[PLACES_AT] + scan_at)
    count = get_levels(work, data, model, lookup, last, scale[STEP_Q6], is_sine)
    mean = get_mean(work, data, model, scale, upper, left, order, is_sine)
    leave_counts(work, upper, left, count)
    limit_q4 = SINE_LIMIT_Q4 if is_sine else COSINE_LIMIT_Q4
    work[BLOCK] = dequantize_mean(mean - MEAN_BIAS, scale[MEAN_STEP_Q6], limit_q4) + BIAS
