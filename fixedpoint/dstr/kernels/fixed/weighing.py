"""The one operation behind every transform: weigh rows of cells by a table, into other rows.

Each column is a 1-D transform. The columns lie side by side, so the host takes many at once.
"""

from dstr.jit import Bytes, Uint16s, inline, unrolled, view
from dstr.kernels.arithmetic import clip8
from dstr.kernels.fixed.layout import ZERO

WEIGHT_ZERO = 1 << 15

# What a pass makes, named by the bits that it drops.
COEFFICIENTS = 14  # weights in Q14, whose magnitudes add up to 1.8 at most
HALF_INVERTED = 11  # weights in Q11, 10.7 at most for nine of them and 20 for all; ZERO is 2**14.7
SAMPLES = 17


@inline
def weigh_rows(
    source: Uint16s,
    pitch: int,
    taps: int,
    length: int,
    weights: Uint16s,
    block: int,
    target: Uint16s | Bytes,
    target_pitch: int,
    made: int,
) -> None:
    """Make `block` rows of `length` from `taps`. An even number has one more, whose weight is 0."""
    for k in range(block):
        row = view(weights, k * (taps | 1))
        results = view(target, k * target_pitch)
        if taps == 9:
            weigh_nine(source, pitch, length, row, results, made)
        else:
            for x in range(length):
                results[x] = finish(weigh_column(view(source, x), pitch, taps, row), made - 1, made)


@inline
def weigh_column(cell: Uint16s, pitch: int, taps: int, row: Uint16s) -> int:
    """Half the sum, rounded down: the whole of a LOT's can take one bit too many."""
    half = 0
    total = (cell[0] - ZERO) * (row[0] - WEIGHT_ZERO)
    for at in range(1, taps, 8):
        weights = view(row, at)
        for n in unrolled(8):
            cell = view(cell, pitch)
            total += (cell[0] - ZERO) * (weights[n] - WEIGHT_ZERO)
        half += total >> 1
        total &= 1
    return half


@inline
def weigh_nine(
    r0: Uint16s, pitch: int, length: int, row: Uint16s, results: Uint16s | Bytes, made: int
) -> None:
    """The same sums for block 8, with all else in locals: half the work, and it vectorises."""
    r1 = view(r0, pitch)
    r2 = view(r1, pitch)
    r3 = view(r2, pitch)
    r4 = view(r3, pitch)
    r5 = view(r4, pitch)
    r6 = view(r5, pitch)
    r7 = view(r6, pitch)
    r8 = view(r7, pitch)
    w0 = row[0] - WEIGHT_ZERO
    w1 = row[1] - WEIGHT_ZERO
    w2 = row[2] - WEIGHT_ZERO
    w3 = row[3] - WEIGHT_ZERO
    w4 = row[4] - WEIGHT_ZERO
    w5 = row[5] - WEIGHT_ZERO
    w6 = row[6] - WEIGHT_ZERO
    w7 = row[7] - WEIGHT_ZERO
    w8 = row[8] - WEIGHT_ZERO
    bias = (w0 + w1 + w2 + w3 + w4 + w5 + w6 + w7 + w8) * ZERO
    for x in range(length):
        total = r0[x] * w0 - bias + r1[x] * w1 + r2[x] * w2 + r3[x] * w3 + r4[x] * w4
        total = total + r5[x] * w5 + r6[x] * w6 + r7[x] * w7 + r8[x] * w8
        results[x] = finish(total, made, made)


@inline
def finish(total: int, shift: int, made: int) -> int:
    value = (total + (1 << (shift - 1))) >> shift
    if made == COEFFICIENTS:
        return value + ZERO
    elif made == HALF_INVERTED:
        return saturate(value + ZERO)
    else:
        return clip8(value + 128)


@inline
def saturate(cell: int) -> int:
    """Hold a cell to 0..2·ZERO, with one test where it already is."""
    if (cell | (ZERO * 2 - cell)) >> 30:
        cell = 0 if cell < 0 else ZERO * 2
    return cell
