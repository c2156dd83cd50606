"""From a row of the key to the prediction of a row of the picture."""

from dstr.jit import Bytes, Table, kernel, view
from dstr.kernels.arithmetic import clip8


@kernel
def predict_row(
    line: Bytes, key: Table, start: int, last: int, left: int, width: int, depth: int,
    gain_q7: int, offset: int,
) -> None:  # fmt: skip
    """From column `left` of the row at byte `start`. Its columns 0 and `last` repeat."""
    row = view(key, start)
    for x in range(width):
        column = min(max(left + x, 0), last)
        for n in range(depth):
            value = row[column * depth + n]
            base_q7 = offset << 7
            if n & int(depth == 2):  # Cb or Cr, of the two pairs that this pair may straddle
                mate = min(max(left + (x ^ 1), 0), last)
                place = (x & 1) * 2 + 1
                value = (row[(column >> 1) * 4 + place] + row[(mate >> 1) * 4 + place] + 1) >> 1
                base_q7 = (128 - gain_q7) << 7
            line[x * depth + n] = clip8((value * gain_q7 + base_q7 + 64) >> 7)


@kernel
def fade_row(
    line: Bytes, alone: Table, upper: int, lower: int, before: int, down: int, side_bits: int,
    width: int, depth: int,
) -> None:  # fmt: skip
    """Fade the prediction to 128 where units are coded alone.

    A unit's own flag is at its lower right corner. The other three corners' are a cell `before`
    it and in the row `upper`; the DCT passes the unit's own for all four.
    """
    side = 1 << side_bits
    for x in range(width):
        unit = (x >> side_bits) + 1
        left = alone[upper + unit - before] * (side - down) + alone[lower + unit - before] * down
        right = alone[upper + unit] * (side - down) + alone[lower + unit] * down
        if left | right:
            across = x & (side - 1)
            kept_q8 = 256 - ((left * (side - across) + right * across) << (8 - side_bits * 2))
            for n in range(x * depth, x * depth + depth):
                line[n] = (((line[n] - 128) * kept_q8 + 128) >> 8) + 128
