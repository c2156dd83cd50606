"""Code a row of grey samples so that none is off by more than a bound.

Each is predicted from decoded samples, so the quantizer's errors never add up.
"""

from dstr.jit import Bytes, Int32s, Table, Uint16s, kernel, view
from dstr.kernels.range_coder import POSITION, get_bit, put_bit
from dstr.kernels.subband.contexts import first_bin
from dstr.kernels.subband.decoder import get_magnitude
from dstr.kernels.subband.encoder import divide, put_magnitude
from dstr.kernels.subband.prediction import (
    COLUMN_CELLS,
    close_row,
    expect,
    learn,
    look_around,
    remember,
    start_row,
    with_slopes,
)
from dstr.tables.subband import RATE, SIGNS


@kernel
def encode_bounded_row(
    state: Int32s,
    out: Bytes,
    model: Uint16s,
    classes: Table,
    history: Uint16s,
    pixels: Table,
    start: int,
    width: int,
    deep: int,
    bound: int,
    top: int,
) -> None:
    """The row lies at byte `start`. A `deep` sample has a second, higher byte."""
    peak = 0xFFFF if deep else 0xFF
    step = bound * 2 + 1
    recent = start_row(state, history)
    for x in range(width):
        column = view(history, x * COLUMN_CELLS)
        activity = look_around(state, column, recent, top)
        shown, median = expect(state, activity, peak)
        error = pixels[start] - shown
        if deep:
            error += pixels[start + 1] << 8
        start += 1 + deep
        magnitude = abs(error)
        if bound:
            magnitude = divide(magnitude + bound, step)
        context, shift = first_bin(classes, with_slopes(state, activity))
        put_magnitude(state, out, model, context, shift, magnitude)
        if magnitude:
            put_bit(state, out, model, SIGNS, int(error < 0), RATE)
            index = -magnitude if error < 0 else magnitude
            shown = min(max(index * step + shown, 0), peak)
            learn(state, activity, median, index)
        recent = remember(state, column, shown, activity, magnitude, top)
    close_row(state, view(history, width * COLUMN_CELLS), recent)


@kernel
def decode_bounded_row(
    state: Int32s,
    data: Table,
    model: Uint16s,
    classes: Table,
    history: Uint16s,
    pixels: Bytes,
    start: int,
    width: int,
    deep: int,
    step: int,
    top: int,
    largest: int,
    end: int,
) -> None:
    """A magnitude of `largest` steps spans all samples; only a damaged stream holds more.

    Once the coder has read past `end`, what it gives is not to be trusted, and the rest are 0.
    """
    peak = 0xFFFF if deep else 0xFF
    recent = start_row(state, history)
    for x in range(width):
        column = view(history, x * COLUMN_CELLS)
        activity = look_around(state, column, recent, top)
        shown, median = expect(state, activity, peak)
        magnitude = 0
        if state[POSITION] <= end:
            context, shift = first_bin(classes, with_slopes(state, activity))
            magnitude = get_magnitude(state, data, model, context, shift)
        if magnitude:
            index = min(magnitude, largest)
            if get_bit(state, data, model, SIGNS, RATE):
                index = -index
            if state[POSITION] <= end:
                shown = min(max(index * step + shown, 0), peak)
                learn(state, activity, median, index)
            else:
                magnitude = 0
        pixels[start] = shown & 255
        if deep:
            pixels[start + 1] = shown >> 8
        start += 1 + deep
        recent = remember(state, column, shown, activity, magnitude, top)
    close_row(state, view(history, width * COLUMN_CELLS), recent)
