"""Decode a band's indices and scale them back to coefficients."""

from dstr.jit import Int32s, Table, Uint16s, inline, kernel, view
from dstr.kernels.range_coder import POSITION, get_bit, get_raw
from dstr.kernels.subband.cells import ZERO
from dstr.kernels.subband.contexts import (
    SEED,
    end_row,
    expected_activity,
    first_bin,
    next_activity,
    predict,
)
from dstr.tables.subband import BINS, EVEN_BINS, RATE, ROWS, WIDEST_BITS


@inline
def get_magnitude(coder: Int32s, data: Table, model: Uint16s, context: int, shift: int) -> int:
    """Under 2**28 whatever the bytes, since no bin follows the widest."""
    magnitude = 0
    bits = 0
    passed = 0
    while True:
        beyond = get_bit(coder, data, model, context, RATE)
        if not beyond or bits == WIDEST_BITS:
            break
        magnitude += 1 << bits
        passed += 1
        context += int(passed < BINS)
        bits = shift if passed <= EVEN_BINS else bits + 1
    return magnitude + get_raw(coder, data, bits)


@kernel
def decode_band(
    coder: Int32s,
    data: Table,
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
    largest: int,
    end: int,
) -> None:
    """Fill a grid of cells with indices of at most `largest`, times their step.

    The arguments are as for `encode_band`. Once the coder has read past `end`, what it gives is
    not to be trusted, and the rest are 0.
    """
    busy = 1
    for y in range(height):
        row = view(cells, start + y * down)
        if kind:
            busy = get_bit(coder, data, model, ROWS + busy, RATE)
        recent = coder[SEED] if top else history[0]
        left = 0
        corner = 0
        for x in range(width):
            column = view(history, x * 2)
            activity = expected_activity(column, recent, top)
            up = 0 if top else column[1] - ZERO
            guess, signs = predict(kind, left, up, corner)
            corner = up
            left = 0
            magnitude = 0
            if busy and coder[POSITION] <= end:
                context, shift = first_bin(classes, activity)
                magnitude = get_magnitude(coder, data, model, context, shift)
                if magnitude:
                    negative = get_bit(coder, data, model, signs, RATE)
                    guess += -magnitude if negative else magnitude
                if coder[POSITION] <= end:
                    left = min(max(guess, -largest), largest)
            row[x * across] = left * (finer_step if finer else step) + ZERO
            if finer:
                finer -= 1
            recent = next_activity(activity, magnitude)
            column[0] = recent
            column[1] = left + ZERO
        end_row(coder, view(history, width * 2), recent, top)
        top = 0
