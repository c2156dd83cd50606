"""How many bits each coefficient gets. The decoder works it out too, from the scales."""

from dstr.jit import Bytes, Int32s, Table, kernel, view
from dstr.kernels.fixed.layout import GROUP_CELLS, SPAN, TILE_BITS

MOST_BITS = 8
LOG_VARIANCE_RULE = 3  # after those of the three quantizers
DC_RULE = 4
HALVED_BOOST = 16  # an error in 4:2:0 chroma reaches four pixels


@kernel
def allocate_bits(
    bits: Bytes,
    scales: Table,
    costs: Table,
    rule: int,
    groups: Int32s,
    count: int,
    first_halved: int,
    area: int,
    level: int,
    extra: int,
) -> None:
    """Spend every bit whose gain, scale less cost, passes the level.

    The first `extra` cells, counted across the groups, win a tie too. `rule` picks a row of
    `costs` for all but the DC.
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
                cost = view(costs, (rule if k else DC_RULE) * MOST_BITS)
                while spent < MOST_BITS and cost[spent] < margin:
                    spent += 1
            bits[number * area + k] = spent
            if spent:
                group[SPAN] = k + 1
                group[TILE_BITS] += spent
