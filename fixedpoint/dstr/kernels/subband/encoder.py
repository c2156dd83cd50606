"""Quantize a band and code its indices."""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel, view
from dstr.kernels.range_coder import put_bit, put_raw
from dstr.kernels.subband.cells import ZERO
from dstr.kernels.subband.contexts import (
    SEED,
    end_row,
    expected_activity,
    first_bin,
    next_activity,
    predict,
)
from dstr.tables.subband import BINS, DEAD_ZONE_ROUNDING_Q3, EVEN_BINS, RATE, ROWS


@inline
def divide(value: int, step: int) -> int:
    """Long division. Most quotients are 0, and take one test."""
    quotient = 0
    bits = 0
    while value >> bits >= step:
        bits += 1
    while bits:
        bits -= 1
        if value >> bits >= step:
            value -= step << bits
            quotient |= 1 << bits
    return quotient


@inline
def quantize_row(
    source: Int32s, across: int, width: int, step: int, nearest: int, indices: Int32s
) -> int:
    """Round the first `nearest` to the nearest index, and the rest with a dead zone. Any not 0?"""
    busy = 0
    rounding = step >> 1
    nearest = max(nearest, 0)
    for x in range(width):
        index = source[x * across] - ZERO
        if step >> 1:
            if x == nearest:
                rounding = (step * DEAD_ZONE_ROUNDING_Q3) >> 3
            magnitude = divide(abs(index) + rounding, step)
            index = -magnitude if index < 0 else magnitude
        indices[x] = index + ZERO
        busy |= index
    return int(busy != 0)


@inline
def put_magnitude(
    coder: Int32s, out: Bytes, model: Uint16s, context: int, shift: int, rest: int
) -> None:
    """For each bin in turn, whether the magnitude lies past it; then its place in its own."""
    bits = 0
    passed = 0
    while True:
        beyond = rest >> bits
        put_bit(coder, out, model, context, beyond, RATE)
        if not beyond:
            break
        rest -= 1 << bits
        passed += 1
        context += int(passed < BINS)
        bits = shift if passed <= EVEN_BINS else bits + 1
    put_raw(coder, out, rest, bits)


@kernel
def encode_band(
    coder: Int32s,
    out: Bytes,
    model: Uint16s,
    classes: Table,
    cells: Int32s,
    history: Int32s,
    top: int,
    kind: int,
    start: int,
    width: int,
    across: int,
    height: int,
    down: int,
    step: int,
    indices: Int32s,
    nearest: int,
) -> None:
    """Code a grid of cells, which stay as they are. `top` says that `history` is still blank."""
    busy = 1
    for y in range(height):
        row = view(cells, start + y * down)
        any_index = quantize_row(row, across, width, step, nearest - y * width, indices)
        if kind:
            put_bit(coder, out, model, ROWS + busy, any_index, RATE)
            busy = any_index
        recent = coder[SEED] if top else history[0]
        left = 0
        corner = 0
        for x in range(width):
            column = view(history, x * 2)
            activity = expected_activity(column, recent, top)
            up = 0 if top else column[1] - ZERO
            guess, signs = predict(kind, left, up, corner)
            left = indices[x] - ZERO
            corner = up
            magnitude = abs(left - guess)
            if busy:
                context, shift = first_bin(classes, activity)
                put_magnitude(coder, out, model, context, shift, magnitude)
                if magnitude:
                    put_bit(coder, out, model, signs, int(left < guess), RATE)
            recent = next_activity(activity, magnitude)
            column[0] = recent
            column[1] = left + ZERO
        end_row(coder, view(history, width * 2), recent, top)
        top = 0
