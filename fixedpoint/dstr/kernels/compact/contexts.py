"""The choice of contexts, which writer and reader share.

`upper` and `left` are the neighbours' marks.
"""

from dstr.jit import Int32s, Table, Uint16s, inline, kernel, unrolled, view
from dstr.kernels.compact.state import HEAT
from dstr.tables.compact import ACTIVITY_AT, HEAT_CLASS_AT, MAGNITUDE_AT

# A position's `cell` is a view of `work` that starts two rows of heat before its own.
CELL = HEAT - 16
OWN_HEAT = 16
COEFFICIENT = OWN_HEAT + 64

ONE_KNOWN = 9 * 6
NONE_KNOWN = 18 * 6
ON_BORDER = 19 * 6


@inline
def order_contexts(upper: Uint16s, left: Uint16s, lookup: Table, on_border: int) -> int:
    count = upper[1] + left[1]  # an unknown tile counts 0
    first = 0
    if not (upper[0] and left[0]):
        count *= 2
        first = ONE_KNOWN if upper[0] | left[0] else NONE_KNOWN
    first += lookup[min(count, 31) + ACTIVITY_AT]  # 0 for a count of 0
    return ON_BORDER if on_border else first


@inline
def magnitude_contexts(lookup: Table, position: int, heat: int) -> int:
    return lookup[min(heat, 20) + HEAT_CLASS_AT] + lookup[position + MAGNITUDE_AT]


@inline
def warm_neighbours(cell: Int32s, position: int, size: int) -> None:
    """Add a level to the heat of the five positions that see it. Most levels are 0 and need not."""
    cell[OWN_HEAT - 8] += size
    cell[OWN_HEAT - 16] += size
    if position & 7:
        cell[OWN_HEAT - 1] += size
        cell[OWN_HEAT - 9] += size
        if position & 6:
            cell[OWN_HEAT - 2] += size


@inline
def leave_counts(work: Int32s, upper: Uint16s, left: Uint16s, count: int) -> None:
    margin = view(work, CELL)
    for n in unrolled(OWN_HEAT + 1):  # all other heat was cleared as it was read
        margin[n] = 0
    left[1] = count
    upper[1] = count


@inline
def start_row(left: Uint16s) -> None:
    left[0] = 0
    left[1] = 0


@kernel
def start_models(models: Uint16s, count: int, priors: Table, marks: Uint16s, cells: int) -> None:
    """Set every chance to its prior, and every neighbour to unknown."""
    for n in range(count):
        models[n] = priors[n] << 6
    for n in range(cells):
        marks[n] = 0
