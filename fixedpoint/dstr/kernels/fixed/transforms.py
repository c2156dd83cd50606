"""All five transforms, both ways, as one operation: weigh lines of cells by a table.

A 1-D transform makes BLOCK values from BLOCK + OVERLAP. Forward, those are a window of samples.
Inverse, they are the first OVERLAP coefficients of the tile before, then the tile's own.
"""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel, unrolled, view
from dstr.kernels.arithmetic import clip8
from dstr.kernels.fixed.layout import (
    BLOCK,
    BORDERS,
    COLUMN,
    COLUMNS,
    COUNT,
    OVERLAP,
    RING_PITCH,
    ROW,
    ROWS,
    ZERO,
)
from dstr.kernels.fixed.tiles import load_window, ring_row

WEIGHT_ZERO = 1 << 15

# What a pass makes, named by the bits that it drops.
COEFFICIENTS = 14  # weights in Q14, whose magnitudes add up to 1.8 at most
HALF_INVERTED = 11  # weights in Q11, 18.6 at most; times ZERO, that is just within 30 bits
SAMPLES = 17


@inline
def weights_at(layout: Int32s, tile: int, last: int) -> int:
    """Where the weights for this tile of a line start. Each row has an odd number of them."""
    variant = (int(tile == 0) + int(tile == last) * 2) & layout[BORDERS]
    return variant * layout[BLOCK] * ((layout[BLOCK] + layout[OVERLAP]) | 1)


@inline
def weigh_lines(
    source: Uint16s,
    lines: int,
    taps: int,
    weights: Uint16s,
    block: int,
    target: Uint16s | Bytes,
    pitch: int,
    made: int,
) -> None:
    """Transform lines of `taps` cells into columns of `target`: twice makes the 2-D transform."""
    for k in range(block):
        row = view(weights, k * (taps | 1))
        # Nine weights, all that block 8 has, stay in locals: that halves the work of a tap.
        w0 = row[0] - WEIGHT_ZERO
        w1 = row[1] - WEIGHT_ZERO
        w2 = row[2] - WEIGHT_ZERO
        w3 = row[3] - WEIGHT_ZERO
        w4 = row[4] - WEIGHT_ZERO
        w5 = row[5] - WEIGHT_ZERO
        w6 = row[6] - WEIGHT_ZERO
        w7 = row[7] - WEIGHT_ZERO
        w8 = row[8] - WEIGHT_ZERO
        start = (1 << (made - 1)) - (w0 + w1 + w2 + w3 + w4 + w5 + w6 + w7 + w8) * ZERO
        results = view(target, k * pitch)
        line = source
        for n in range(lines):
            total = start + line[0] * w0 + line[1] * w1 + line[2] * w2 + line[3] * w3
            total = total + line[4] * w4 + line[5] * w5 + line[6] * w6 + line[7] * w7 + line[8] * w8
            if taps >> 4:
                total += weigh_rest(line, row, taps)
            if made == COEFFICIENTS:
                results[n] = (total >> made) + ZERO
            elif made == HALF_INVERTED:
                results[n] = saturate((total >> made) + ZERO)
            else:
                results[n] = clip8((total >> made) + 128)
            line = view(line, taps)


@inline
def weigh_rest(line: Uint16s, row: Uint16s, taps: int) -> int:
    """Taps from the tenth on. With an even number, it reads one cell more, whose weight is 0."""
    total = 0
    for at in range(9, taps, 8):
        cells = view(line, at)
        weights = view(row, at)
        for n in unrolled(8):
            total += (cells[n] - ZERO) * (weights[n] - WEIGHT_ZERO)
    return total


@inline
def saturate(cell: int) -> int:
    """Hold a cell to 0..2·ZERO, with one test where it already is."""
    if (cell | (ZERO * 2 - cell)) >> 30:
        cell = 0 if cell < 0 else ZERO * 2
    return cell


@kernel
def transform_run(
    cells: Uint16s, layout: Int32s, work: Uint16s, weights: Uint16s, pixels: Table, scratch: Bytes
) -> None:
    """Fill `cells` with the coefficients of a run's tiles."""
    block = layout[BLOCK]
    taps = block + layout[OVERLAP]
    lead = (layout[OVERLAP] + 1) >> 1
    turned = view(work, taps * taps)
    down = view(weights, weights_at(layout, layout[ROW], layout[ROWS] - 1))
    top = layout[ROW] * block - lead
    tile = cells
    for column in range(layout[COLUMN], layout[COLUMN] + layout[COUNT]):
        load_window(work, taps, column * block - lead, top, layout, pixels, scratch)
        across = view(weights, weights_at(layout, column, layout[COLUMNS] - 1))
        weigh_lines(work, taps, taps, across, block, turned, taps, COEFFICIENTS)
        weigh_lines(turned, block, taps, down, block, tile, block, COEFFICIENTS)
        tile = view(tile, block * block)


@kernel
def invert_run(
    cells: Uint16s, layout: Int32s, work: Uint16s, weights: Uint16s, above: Uint16s, rings: Bytes
) -> None:
    """Turn a run's coefficients into rows of its plane's ring.

    `work` carries coefficients to the next tile, and `above` to the next row of tiles. A LOT's
    samples lag by half a block, so it takes one more tile each way, whose weights are all 0.
    """
    block = layout[BLOCK]
    overlap = layout[OVERLAP]
    taps = block + overlap
    turned = view(work, block * taps)
    down = view(weights, weights_at(layout, layout[ROW], layout[ROWS]))
    ring = view(rings, ring_row(layout, layout[ROW] * block))
    stop = layout[COLUMN] + layout[COUNT]
    if stop == layout[COLUMNS]:
        stop += layout[BORDERS] >> 1
    tile = cells
    for column in range(layout[COLUMN], stop):
        for v in range(block):
            line = view(work, v * taps)
            for n in range(overlap):
                line[n] = line[n + overlap]
            if column < layout[COLUMNS]:
                copy_line(tile, block, view(line, overlap))
                tile = view(tile, block)
        across = view(weights, weights_at(layout, column, layout[COLUMNS]))
        weigh_lines(work, block, taps, across, block, view(turned, overlap), taps, HALF_INVERTED)
        for x in range(block):
            line = view(turned, x * taps)
            kept = view(above, (column * block + x) * overlap)
            for n in range(overlap):
                line[n] = kept[n]
                kept[n] = line[n + overlap]
        samples = view(ring, column * block)
        weigh_lines(turned, block, taps, down, block, samples, layout[RING_PITCH], SAMPLES)


@inline
def copy_line(source: Uint16s, block: int, target: Uint16s) -> None:
    for n in unrolled(8):
        target[n] = source[n]
    if block >> 4:
        for n in unrolled(8, 16):
            target[n] = source[n]
