"""Decode in two passes, so that lost tiles can be made up in between. Host only."""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel, view
from dstr.kernels.compact.decode import rebuild_tile
from dstr.kernels.compact.reader import clear_block, read_tile
from dstr.kernels.compact.state import (
    BIAS,
    BLOCK,
    HEIGHT,
    SLOTS,
    STOP,
    TILE,
    UNIT_SIDE,
    UNIT_Y,
    WIDTH,
)
from dstr.kernels.compact.tiles import NO_PLANE, advance, locate
from dstr.kernels.packets.hints import (
    FROZEN,
    NO_HINT,
    NO_MORE_HINTS,
    first_column,
    hint_step_q4,
    size_chance,
)
from dstr.kernels.range_coder import get_bit, get_raw

# `store` holds, row by row, luma's tiles, then Cb's, then Cr's, each plane with the border's row
# and column. A tile is 64 coefficients in Q4 plus STORE_BIAS. None is 0, so 0 marks a lost tile.
STORE_BIAS = 1 << 15


@inline
def stored_tile(store: Uint16s, shapes: Int32s, plane: int, x: int, y: int) -> Uint16s:
    """`shapes` has each plane's first tile and its number of columns."""
    return view(store, (shapes[plane * 2] + (y + 1) * shapes[plane * 2 + 1] + x + 1) * 64)


@inline
def get_fixed(work: Int32s, data: Table, model: Uint16s, chance: int) -> int:
    model[0] = chance
    return get_bit(work, data, model, 0, FROZEN)


@kernel
def get_hints(work: Int32s, data: Table, model: Uint16s, hints: Uint16s) -> None:
    """Keep the edges' means in `hints`, which has a cell, as in `store`, for each luma tile."""
    columns = (work[WIDTH] + 7) >> 3
    last_row = (work[HEIGHT] - 1) >> 3
    span = work[UNIT_SIDE] >> 3
    x = first_column(work)
    y = work[UNIT_Y] * span - 1
    mean_q4 = 0
    size = 0
    more = get_fixed(work, data, model, NO_HINT)
    while more:
        size_before = size
        size = 0
        while True:
            if not get_fixed(work, data, model, size_chance(size, size_before)):
                break
            size = min(size + 1, 255)  # no picture needs more
        change_q4 = size * hint_step_q4(work)
        negative = get_raw(work, data, min(size, 1))
        mean_q4 += -change_q4 if negative else change_q4
        mean_q4 = max(min(mean_q4, STORE_BIAS - 1), 1 - STORE_BIAS)
        x -= 1
        if x < 0:
            x = columns - 1
            y -= span
        if y >= -1:
            hints[(min(y, last_row) + 1) * (columns + 1) + x + 1] = mean_q4 + STORE_BIAS
        more = get_fixed(work, data, model, NO_MORE_HINTS)


@kernel
def read_run(
    work: Int32s,
    models: Uint16s,
    marks: Uint16s,
    lookup: Table,
    data: Table,
    store: Uint16s,
    shapes: Int32s,
    is_sine: int,
) -> None:
    """Read and store the tiles up to STOP."""
    while work[TILE] < work[STOP]:
        plane, x, y = locate(work, work[SLOTS] >> 1)
        if plane != NO_PLANE:
            clear_block(work)
            read_tile(work, data, models, marks, lookup, plane, x, y, is_sine)
            tile = stored_tile(store, shapes, plane, x, y)
            for n in range(64):
                tile[n] = work[BLOCK + n] - BIAS + STORE_BIAS
        advance(work, 1 - is_sine, 1)


@kernel
def rebuild_stored_tiles(
    work: Int32s,
    edges: Uint16s,
    lookup: Table,
    samples: Bytes,
    pixels: Bytes,
    store: Uint16s,
    shapes: Int32s,
    is_sine: int,
) -> None:
    """Turn the stored tiles up to STOP into pixels. They keep to the limits of `read_tile`."""
    while work[TILE] < work[STOP]:
        plane, x, y = locate(work, work[SLOTS] >> 1)
        if plane != NO_PLANE:
            tile = stored_tile(store, shapes, plane, x, y)
            for n in range(64):
                work[BLOCK + n] = tile[n] - STORE_BIAS + BIAS
            rebuild_tile(work, edges, lookup, samples, pixels, plane, x, y, is_sine)
        advance(work, 1 - is_sine, 1)
