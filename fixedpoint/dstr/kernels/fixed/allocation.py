"""How many bits each coefficient gets. The decoder works it out too, from the scales."""

from dstr.jit import Bytes, Int32s, Table, kernel, view
from dstr.kernels.fixed.layout import GROUP_CELLS, SPAN, TILE_BITS

MOST_BITS = 8
HALVED_BOOST = 16  # an error in 4:2:0 chroma reaches four pixels


@kernel
def allocate_bits(
    bits: Bytes,
    scales: Table,
    costs: Table,
    groups: Int32s,
    count: int,
    first_halved: int,
    area: int,
    level: int,
    extra: int,
) -> None:
    """Spend every bit whose gain, scale less cost, passes the level.

    The first `extra` cells, counted across the groups, win a tie too. `costs` holds the DC's
    eight, then the others'.
    """
    for number in range(count):
        group = view(groups, number * GROUP_CELLS)
        group[SPAN] = 1
        group[TILE_BITS] = 0
        floor = level - HALVED_BOOST if number >= first_halved else level
        for k in range(area):
            scale = scales[number * area + k]
            spent = 0
            if scale:
                margin = scale - floor + int(k * count + number < extra)
                cost = view(costs, MOST_BITS if k else 0)
                while spent < MOST_BITS and cost[spent] < margin:
                    spent += 1
            bits[number * area + k] = spent
            if spent:
                group[SPAN] = k + 1
                group[TILE_BITS] += spent
