"""All five transforms, both ways: weigh a run's rows, turn each tile over, and weigh again.

A 1-D transform makes BLOCK values from BLOCK + OVERLAP. Forward, those are a window of samples.
Inverse, they are the first OVERLAP coefficients of the tile before, then the tile's own.
"""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel, unrolled, view
from dstr.kernels.fixed.layout import (
    BLOCK,
    BORDERS,
    COLUMN,
    COLUMNS,
    COUNT,
    OVERLAP,
    PITCH,
    RING_PITCH,
    ROW,
    ROWS,
)
from dstr.kernels.fixed.tiles import load_windows, ring_row
from dstr.kernels.fixed.weighing import COEFFICIENTS, HALF_INVERTED, SAMPLES, weigh_rows


@kernel
def transform_run(
    cells: Uint16s, work: Uint16s, layout: Int32s, weights: Uint16s, pixels: Table, scratch: Bytes
) -> None:
    """Fill `cells` with the coefficients of a run's tiles."""
    block = layout[BLOCK]
    pitch = layout[PITCH]
    count = layout[COUNT]
    taps = block + layout[OVERLAP]
    load_windows(work, taps, layout, pixels, scratch)
    down = view(weights, weights_at(layout, layout[ROW], layout[ROWS] - 1))
    length = count * block + layout[OVERLAP]
    weigh_rows(work, pitch, taps, length, down, block, cells, pitch, COEFFICIENTS)
    turn_tiles(cells, work, layout, count, taps)
    weigh_across(work, cells, layout, weights, count, layout[COLUMNS] - 1, COEFFICIENTS)


@kernel
def invert_run(
    cells: Uint16s, work: Uint16s, layout: Int32s, weights: Uint16s, kept: Uint16s, rings: Bytes
) -> None:
    """Turn a run's coefficients, which start at row OVERLAP of `cells`, into rows of its ring.

    Each row of `kept` holds a tile's width for the next run, then a plane's for the next row of
    tiles. A LOT's samples lag by half a block, so it takes one tile more each way, of weight 0.
    """
    block = layout[BLOCK]
    pitch = layout[PITCH]
    overlap = layout[OVERLAP]
    count = layout[COUNT]
    if layout[COLUMN] + count == layout[COLUMNS]:
        count += layout[BORDERS] >> 1
    length = count * block
    left = layout[COLUMN] * block
    kept_pitch = (layout[COLUMNS] + 2) * block
    own = view(cells, overlap * pitch)
    for n in range(overlap):
        before = view(kept, n * kept_pitch)
        copy_cells(before, block, view(cells, n * pitch))
        copy_cells(view(own, n * pitch), length - block, view(cells, n * pitch + block))
        copy_cells(view(own, n * pitch + length - block), block, before)
    weigh_across(cells, work, layout, weights, count, layout[COLUMNS], HALF_INVERTED)
    turn_tiles(work, own, layout, count, block)
    for n in range(overlap):
        above = view(kept, n * kept_pitch + block + left)
        copy_cells(above, length, view(cells, n * pitch))
        copy_cells(view(own, n * pitch), length, above)
    down = view(weights, weights_at(layout, layout[ROW], layout[ROWS]))
    ring = view(rings, ring_row(layout, layout[ROW] * block) + left)
    weigh_rows(
        cells, pitch, block + overlap, length, down, block, ring, layout[RING_PITCH], SAMPLES
    )


@inline
def weights_at(layout: Int32s, tile: int, last: int) -> int:
    """Where the weights for this tile of a line start."""
    variant = (int(tile == 0) + int(tile == last) * 2) & layout[BORDERS]
    return variant * layout[BLOCK] * ((layout[BLOCK] + layout[OVERLAP]) | 1)


@inline
def weigh_across(
    source: Uint16s,
    target: Uint16s,
    layout: Int32s,
    weights: Uint16s,
    count: int,
    last: int,
    made: int,
) -> None:
    """Weigh turned tiles: those inside the plane together, and one on a border by itself."""
    block = layout[BLOCK]
    pitch = layout[PITCH]
    taps = block + layout[OVERLAP]
    done = 0
    while done < count:
        column = layout[COLUMN] + done
        alike = 1
        if column and column < last:
            alike = min(count - done, last - column)
        across = view(weights, weights_at(layout, column, last))
        rows = view(source, done * block)
        results = view(target, done * block)
        weigh_rows(rows, pitch, taps, alike * block, across, block, results, pitch, made)
        done += alike


@inline
def turn_tiles(source: Uint16s, target: Uint16s, layout: Int32s, count: int, columns: int) -> None:
    """Make each tile's first `columns` into rows. Past BLOCK, they are the next tile's."""
    block = layout[BLOCK]
    pitch = layout[PITCH]
    for n in range(columns):
        line = view(target, n * pitch)
        for x in range(0, count * block, 8):
            lower = x & (block - 1)  # 8, for the second half of a block of 16
            at = lower * pitch + x - lower + n
            eight = view(line, x)
            for y in unrolled(8):
                eight[y] = source[at]
                at += pitch


@inline
def copy_cells(source: Uint16s, count: int, target: Uint16s) -> None:
    for n in range(count):
        target[n] = source[n]
