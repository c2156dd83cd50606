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
def quantize(coefficient: int, step: int, kind: int) -> int:
    """Details have a dead zone. The low band, kind 0, goes to the nearest index."""
    if step >> 1:
        rounding_q3 = DEAD_ZONE_ROUNDING_Q3 if kind else 4
        magnitude = divide(((step * rounding_q3) >> 3) + abs(coefficient), step)
        coefficient = -magnitude if coefficient < 0 else magnitude
    return coefficient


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
    finer_step: int,
    finer: int,
    indices: Int32s,
) -> None:
    """Code a grid of cells, which stay as they are. The first `finer` take `finer_step`.

    `top` says that `history` is still blank. `indices` is room for one row.
    """
    busy = 1
    for y in range(height):
        row = view(cells, start + y * down)
        any_index = 0
        for x in range(width):
            index = quantize(row[x * across] - ZERO, finer_step if finer else step, kind)
            indices[x] = index + ZERO
            any_index |= index
            if finer:
                finer -= 1
        if kind:
            put_bit(coder, out, model, ROWS + busy, any_index, RATE)
            busy = int(any_index != 0)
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
