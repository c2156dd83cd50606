"""Code which of a few units are coded alone: whether any is, and then each."""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel
from dstr.kernels.compact.state import BEFORE, FULL, PENDING
from dstr.kernels.range_coder import LIMIT, LOW, POSITION, RANGE, get_bit, put_bit

_FROZEN = 15  # a rate at which no chance moves


@inline
def chance_of_none(before: int) -> int:
    """In Q14, after a flag of 0 or 1, or for the group as a whole after a 2."""
    return (5 if before == 1 else 14) << 10


@kernel
def put_flags(work: Int32s, out: Bytes, model: Uint16s, alone: Table, first: int, stop: int) -> int:
    """Not 0, if they passed FULL. Then they are to be taken back, as a tile would be."""
    work[BEFORE] = work[LOW]
    work[BEFORE + 1] = work[RANGE]
    work[BEFORE + 2] = work[POSITION]
    work[BEFORE + 3] = out[min(work[POSITION], work[LIMIT]) - 1]
    flag = 0
    for n in range(first, stop):
        flag |= alone[n]
    before = 2
    for n in range(first, stop + 1 if flag else first + 1):
        model[0] = chance_of_none(before)
        put_bit(work, out, model, 0, flag, _FROZEN)
        before = flag if n > first else 0
        flag = alone[min(n, stop - 1)]
    return int(work[POSITION] > work[FULL])


@kernel
def get_flags(
    work: Int32s, data: Table, model: Uint16s, alone: Bytes, first: int, stop: int
) -> None:
    """Past the end of a cut file, none is alone, so that the key shows."""
    n = first - 1
    before = 2
    while n < stop and not work[PENDING]:
        model[0] = chance_of_none(before)
        before = get_bit(work, data, model, 0, _FROZEN)
        if n >= first:
            alone[n] = before
        elif not before:
            break
        else:
            before = 0
        n += 1
