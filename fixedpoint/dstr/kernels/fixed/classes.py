"""Sort tiles into four classes: measure each with a byte, and cut at three thresholds."""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel, view
from dstr.kernels.fixed.layout import (
    BLOCK,
    COLUMNS,
    COUNT,
    FIRST_GROUP,
    FIRST_TILE,
    GROUP_CELLS,
    PITCH,
    POPULATION,
    ROWS,
    ZERO,
    class_at,
    first_tile,
)
from dstr.kernels.fixed.logarithm import log2
from dstr.kernels.fixed.tiles import load_windows

HIT_Q6 = 8 * 10 << 6  # a pixel more than 10 from the mean of its eight neighbours


@kernel
def measure_energy(cells: Uint16s, layout: Int32s, places: Uint16s, measures: Bytes) -> None:
    """For each tile of a run, 8·log2 of its AC energy."""
    block = layout[BLOCK]
    results = view(measures, first_tile(layout))
    for n in range(layout[COUNT]):
        tile = view(cells, n * block)
        energy_q12 = 1
        for k in range(1, block * block):
            value = tile[places[k]] - ZERO
            energy_q12 += value * value  # under 2**28 + 0.67 · 2**30
            if energy_q12 >> 28:  # more than any tile of pixels has, but for a DSTr of thin lines
                break
        results[n] = log2(energy_q12, 3)


@kernel
def measure_hits(
    work: Uint16s, layout: Int32s, measures: Bytes, pixels: Table, scratch: Bytes
) -> None:
    """For each tile of a run, the isolated points among each 64 of its pixels, rounded up."""
    block = layout[BLOCK]
    pitch = layout[PITCH]
    load_windows(work, block + 2, layout, pixels, scratch)
    results = view(measures, first_tile(layout))
    for n in range(layout[COUNT]):
        hits = 0
        for y in range(block):
            for x in range(n * block, (n + 1) * block):
                upper = view(work, y * pitch + x)
                middle = view(upper, pitch)
                lower = view(middle, pitch)
                around = upper[0] + upper[1] + upper[2] + middle[0] + middle[2]
                around += lower[0] + lower[1] + lower[2]
                hits += int(abs(middle[1] * 8 - around) > HIT_Q6)
        results[n] = hits if block == 8 else (hits + 3) >> 2


@kernel
def choose_thresholds(measures: Bytes, count: int, thresholds: Bytes) -> None:
    """Let each class take an equal share of the tiles that those below it left.

    Of the tiles that tie at a threshold, the last are moved above it, unless they are flat.
    """
    taken = 0
    for n in range(3):
        threshold = 0  # found a bit at a time: the greatest with too few tiles below it
        for bit in range(7, -1, -1):
            trial = threshold + (1 << bit)
            if (count_below(measures, count, trial) - taken) * (4 - n) < count - taken:
                threshold = trial
        thresholds[n] = threshold
        taken_now = count_below(measures, count, threshold + 1)
        at = count
        while threshold and at and (taken_now - 1 - taken) * (4 - n) >= count - taken:
            at -= 1
            if measures[at] == threshold:
                measures[at] += 1
                taken_now -= 1
        taken = taken_now


@inline
def count_below(measures: Table, count: int, limit: int) -> int:
    found = 0
    for n in range(count):
        found -= (measures[n] - limit) >> 30  # -1 where it is below
    return found


@kernel
def classify_tiles(
    measures: Table, class_map: Bytes, layout: Int32s, thresholds: Table, first: int, count: int
) -> None:
    """A tile's class is the number of thresholds that its measure passes. The map starts as 0s."""
    for n in range(first, first + count):
        measure = measures[n]
        passed = int(measure > thresholds[0]) + int(measure > thresholds[1])
        passed += int(measure > thresholds[2])
        tile = layout[FIRST_TILE] + n
        class_map[tile >> 2] |= passed << (6 - (tile & 3) * 2)


@kernel
def count_classes(class_map: Table, layout: Int32s, groups: Int32s) -> None:
    """Add a plane's tiles to their groups' populations."""
    first = layout[FIRST_TILE]
    for tile in range(first, first + layout[ROWS] * layout[COLUMNS]):
        group = view(groups, (layout[FIRST_GROUP] + class_at(class_map, tile)) * GROUP_CELLS)
        group[POPULATION] += 1
