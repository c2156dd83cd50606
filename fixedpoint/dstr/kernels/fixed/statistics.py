"""Measure each group: the range of its DC, and the deviation of its other coefficients.

A sum of squares outgrows a word, so it is kept as sum << shift. Its shift borrows the byte of
`scales` that its scale will take. A scale s stands for a width of 2^(s/16) in Q6.
"""

from dstr.jit import Bytes, Int32s, Table, Uint16s, kernel, view
from dstr.kernels.fixed.layout import (
    BLOCK,
    CENTRE,
    COUNT,
    FIRST_GROUP,
    FIRST_TILE,
    GROUP_CELLS,
    HIGHEST,
    LOWEST,
    POPULATION,
    ZERO,
    class_at,
    first_tile,
)
from dstr.kernels.fixed.logarithm import log2


@kernel
def gather_run(
    cells: Uint16s,
    layout: Int32s,
    sums: Int32s,
    scales: Bytes,
    groups: Int32s,
    class_map: Table,
    places: Uint16s,
) -> None:
    """Add a run's tiles to the statistics. `sums` has room for the groups of one plane."""
    area = layout[BLOCK] * layout[BLOCK]
    first = layout[FIRST_TILE] + first_tile(layout)
    for n in range(layout[COUNT]):
        tile = view(cells, n * layout[BLOCK])
        tile_class = class_at(class_map, first + n)
        number = layout[FIRST_GROUP] + tile_class
        group = view(groups, number * GROUP_CELLS)
        if tile[0] < group[LOWEST] or not group[HIGHEST]:  # no DC is 0, so that is the first tile
            group[LOWEST] = tile[0]
        group[HIGHEST] = max(group[HIGHEST], tile[0])
        totals = view(sums, tile_class * area)
        shifts = view(scales, number * area)
        for k in range(1, area):
            value = tile[places[k]] - ZERO
            total = totals[k] + ((value * value) >> shifts[k])  # under 2**28 + 0.67 · 2**30
            while total >> 28:
                total >>= 1
                shifts[k] += 1
            totals[k] = total


@kernel
def finish_scales(
    sums: Int32s, scales: Bytes, groups: Int32s, layout: Int32s, classes: int
) -> None:
    """Turn a plane's statistics into centres and scales, and clear `sums` for the next."""
    area = layout[BLOCK] * layout[BLOCK]
    for tile_class in range(classes):
        number = layout[FIRST_GROUP] + tile_class
        group = view(groups, number * GROUP_CELLS)
        if group[POPULATION]:
            totals = view(sums, tile_class * area)
            results = view(scales, number * area)
            group[CENTRE] = (group[LOWEST] + group[HIGHEST] + 1) >> 1
            if group[HIGHEST] > group[LOWEST]:
                results[0] = log2(group[HIGHEST] - group[LOWEST], 4) + 1
            tiles_q12 = log2(group[POPULATION], 12)
            for k in range(1, area):
                variance_q12 = log2(totals[k] + 1, 12) + (results[k] << 12) - tiles_q12
                results[k] = max(variance_q12 + 256, 0) >> 9
                totals[k] = 0
