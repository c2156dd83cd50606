"""What a band's encoder and decoder both work out from the indices already coded.

A band's history has two cells for each column and one column more: the activity that its last
index left, and that index plus ZERO. An activity is a running mean of magnitudes, in 32nds.
"""

from dstr.jit import Int32s, Table, inline
from dstr.kernels.range_coder import CODER_CELLS
from dstr.tables.subband import ACTIVITY_LIMIT, BINS, SHIFTS_TOLD_APART, SIGNS

SEED = CODER_CELLS  # a further cell of the coder: the activity that starts a band's first row
FIRST_SEED = 512


@inline
def expected_activity(column: Int32s, recent: int, top: int) -> int:
    if not top:
        recent = ((recent + column[0]) * 3 + column[2] * 2) >> 3
    return recent


@inline
def next_activity(activity: int, magnitude: int) -> int:
    """It stays within 2**23. One hot pixel raises it only so far.

    Rounding up lets a steady magnitude settle in the same class from below as from above.
    """
    seen = min(magnitude, 1 << 18) << 5
    return (min(seen, (activity + 32) << 4) + activity + 1) >> 1


@inline
def first_bin(classes: Table, activity: int) -> tuple[int, int]:
    """The context of the bin that holds zero, and the width in bits of the next bins."""
    shift = 0
    while activity >= ACTIVITY_LIMIT:
        activity >>= 1
        shift += 1
    return (classes[activity] + min(shift, SHIFTS_TOLD_APART) * 2) * BINS, shift


@inline
def predict(kind: int, left: int, up: int, corner: int) -> tuple[int, int]:
    """The index to expect, and the context of the sign. Only the low band, kind 0, predicts."""
    guess = 0
    signs = SIGNS
    if kind:
        signs += kind * 9
        if left:
            signs += 3 << int(left < 0)
        if up:
            signs += 1 << int(up < 0)
    else:
        guess = min(max(left + up - corner, min(left, up)), max(left, up))
    return guess, signs


@inline
def end_row(coder: Int32s, past_last: Int32s, recent: int, top: int) -> None:
    past_last[0] = recent
    if top:
        coder[SEED] = recent
