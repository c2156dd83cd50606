"""The decoder's kernels. They stop at any tile, and go on from there when called again."""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel, view
from dstr.kernels.compact.cosine import inverse_cosine
from dstr.kernels.compact.reader import clear_block, read_tile
from dstr.kernels.compact.sine import inverse_sine, open_edge, pass_corner
from dstr.kernels.compact.state import (
    BIAS,
    BLOCK,
    DONE,
    EDGE_BIAS,
    EDGE_CELLS,
    NO_ROOM,
    PENDING,
    ROOM,
    SAMPLE_CELLS,
    SAMPLE_PITCH,
    SLOTS,
    STOP,
    TILE,
    UNIT_SIDE,
)
from dstr.kernels.compact.tiles import NO_PLANE, advance, locate, records
from dstr.kernels.compact.window import complete_margins, keep_left_column, store_tile
from dstr.kernels.range_coder import POSITION


@inline
def rebuild_tile(
    work: Int32s,
    edges: Uint16s,
    lookup: Table,
    samples: Bytes,
    pixels: Bytes,
    plane: int,
    x: int,
    y: int,
    is_sine: int,
) -> None:
    """Turn the block into samples. Those of luma complete a tile of the frame."""
    block = view(work, BLOCK)
    tile = view(samples, plane * SAMPLE_CELLS + SAMPLE_PITCH + 1)
    halved = plane * (work[UNIT_SIDE] >> 4)
    if halved:
        keep_left_column(view(samples, plane * SAMPLE_CELLS))
    if is_sine:
        left_at, upper_at = records(work, plane, x, y)
        left = view(edges, left_at * EDGE_CELLS)
        upper = view(edges, upper_at * EDGE_CELLS)
        corner = block[0] - BIAS + EDGE_BIAS
        if x >= 0:
            open_edge(block, 1, 8, upper, lookup)
        if y >= 0:
            open_edge(block, 8, 1, left, lookup)
        if (x | y) >= 0:
            inverse_sine(block, tile, upper, left, corner)
        pass_corner(upper, left, corner)
    else:
        inverse_cosine(block, tile)
    if (x | y) >= 0:
        if halved:
            complete_margins(work, samples, plane, x, y)
        elif not plane:
            store_tile(work, samples, pixels, x, y)


@inline
def decode_tiles(
    work: Int32s,
    models: Uint16s,
    marks: Uint16s,
    edges: Uint16s,
    lookup: Table,
    samples: Bytes,
    pixels: Bytes,
    data: Table,
    is_sine: int,
) -> int:
    while work[TILE] < work[STOP]:
        plane, x, y = locate(work, work[SLOTS] >> 1)
        if plane != NO_PLANE:
            clear_block(work)
            if not work[PENDING]:
                read_tile(work, data, models, marks, lookup, plane, x, y, is_sine)
                if work[POSITION] > work[ROOM]:
                    break
            rebuild_tile(work, edges, lookup, samples, pixels, plane, x, y, is_sine)
        advance(work, 1 - is_sine, 1)
    return NO_ROOM if work[TILE] < work[STOP] else DONE


@kernel
def decode_dstr_tiles(
    work: Int32s,
    register: int,
    models: Uint16s,
    marks: Uint16s,
    edges: Uint16s,
    lookup: Table,
    samples: Bytes,
    pixels: Bytes,
    data: Table,
) -> int:
    """Decode up to tile STOP. Returns DONE, or NO_ROOM at a tile that runs past the data."""
    return decode_tiles(work, models, marks, edges, lookup, samples, pixels, data, 1)


@kernel
def decode_dct_tiles(
    work: Int32s,
    register: int,
    models: Uint16s,
    marks: Uint16s,
    edges: Uint16s,
    lookup: Table,
    samples: Bytes,
    pixels: Bytes,
    data: Table,
) -> int:
    """As `decode_dstr_tiles`. It does not use `edges`."""
    return decode_tiles(work, models, marks, edges, lookup, samples, pixels, data, 0)
