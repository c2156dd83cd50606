"""The encoder's kernels. They stop at any tile, and go on from there when called again.

Grey has kernels of its own, which are a quarter smaller.
"""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel, view
from dstr.kernels.compact.contexts import leave_counts, order_contexts, start_row
from dstr.kernels.compact.cosine import forward_cosine
from dstr.kernels.compact.quantizer import (
    SINE_LIMIT_Q4,
    dequantize_mean,
    masked_share,
    quantize_mean,
    worthwhile_length,
)
from dstr.kernels.compact.sine import close_edge, forward_sine, pass_corner, soft_corner
from dstr.kernels.compact.state import (
    BEFORE,
    BIAS,
    BLOCK,
    DONE,
    EDGE_BIAS,
    EDGE_CELLS,
    FULL,
    MARK_CELLS,
    MEAN_BIAS,
    MEAN_STEP_Q6,
    NO_ROOM,
    PENDING,
    PLACE_BYTES,
    PLACES_AT,
    PULL_Q4,
    ROOM,
    SCALE_CELLS,
    SCALES,
    SLOT,
    STEP_Q6,
    STOP,
    TAKEN_BACK,
    TILE,
    UNIT_SIDE,
)
from dstr.kernels.compact.tiles import NO_PLANE, advance, locate, records, scan_of
from dstr.kernels.compact.window import load_unit, tile_start
from dstr.kernels.compact.writer import most_bytes, put_length, put_levels, put_mean
from dstr.kernels.range_coder import LIMIT, LOW, POSITION, RANGE
from dstr.tables.compact import CONTEXTS


@inline
def transform_tile(
    work: Int32s,
    window: Bytes,
    edges: Uint16s,
    lookup: Table,
    scale: Int32s,
    plane: int,
    x: int,
    y: int,
    side: int,
    is_sine: int,
) -> None:
    """Fill the block. Cell (0, 0) is quantized at once, and left as a level plus both biases."""
    block = view(work, BLOCK)
    tile = view(window, tile_start(side, plane, x, y))
    pitch = side + 1
    if is_sine:
        left_at, upper_at = records(work, plane, x, y)
        left = view(edges, left_at * EDGE_CELLS)
        upper = view(edges, upper_at * EDGE_CELLS)
        pull_limit_q4 = (scale[STEP_Q6] * scale[PULL_Q4]) >> 6
        level = quantize_mean(soft_corner(tile, pitch, pull_limit_q4), scale)
        corner = dequantize_mean(level, scale[MEAN_STEP_Q6], SINE_LIMIT_Q4) + EDGE_BIAS
        forward_sine(block, tile, pitch, upper, left, corner)
        if x >= 0:
            close_edge(block, 1, 8, upper, lookup, scale)
        if y >= 0:
            close_edge(block, 8, 1, left, lookup, scale)
        pass_corner(upper, left, corner)
    else:
        forward_cosine(block, tile, pitch)
        level = quantize_mean(block[0] - BIAS, scale)
    block[0] = level + MEAN_BIAS + BIAS


@inline
def send_tile(
    work: Int32s,
    out: Bytes,
    model: Uint16s,
    marks: Uint16s,
    lookup: Table,
    scale: Int32s,
    plane: int,
    x: int,
    y: int,
    is_sine: int,
) -> int:
    """Code the block, which stays as it is, so that it can be sent again."""
    scan_at, longest = scan_of(x, y)
    scan = view(lookup, scale[PLACES_AT] + scan_at)
    masked_q18 = masked_share(view(work, BLOCK), scan, scale)
    length, size = worthwhile_length(view(work, BLOCK), scan, longest, scale, masked_q18)
    status = NO_ROOM
    if work[POSITION] + most_bytes(length) <= work[ROOM]:
        work[BEFORE] = work[LOW]
        work[BEFORE + 1] = work[RANGE]
        work[BEFORE + 2] = work[POSITION]
        work[BEFORE + 3] = out[min(work[POSITION], work[LIMIT]) - 1]
        left_at, upper_at = records(work, plane, x, y)
        left = view(marks, left_at * MARK_CELLS)
        upper = view(marks, upper_at * MARK_CELLS)
        if not x + is_sine:
            start_row(left)
        first = order_contexts(upper, left, lookup, longest - 63)
        order = put_length(work, out, model, first, length)
        last = view(scan, length * PLACE_BYTES)
        count = put_levels(work, out, model, lookup, last, size, scale, masked_q18, is_sine)
        put_mean(work, out, model, scale, upper, left, order, work[BLOCK] - BIAS, is_sine)
        leave_counts(work, upper, left, count)
        status = TAKEN_BACK if work[POSITION] > work[FULL] else DONE
    return status


@inline
def encode_tiles(
    work: Int32s,
    models: Uint16s,
    marks: Uint16s,
    edges: Uint16s,
    lookup: Table,
    window: Bytes,
    pixels: Table,
    out: Bytes,
    is_sine: int,
    is_colour: int,
) -> int:
    while work[TILE] < work[STOP]:
        if not work[SLOT] | work[PENDING]:
            load_unit(work, pixels, window, is_colour)
        located, x, y = locate(work, is_colour)
        plane = located if is_colour else 0
        if plane != NO_PLANE:
            chroma = int(plane > 0)
            scale = view(work, chroma * SCALE_CELLS + SCALES)
            if not work[PENDING]:
                side = work[UNIT_SIDE] if is_colour else 8
                transform_tile(work, window, edges, lookup, scale, plane, x, y, side, is_sine)
            model = view(models, chroma * CONTEXTS)
            status = send_tile(work, out, model, marks, lookup, scale, plane, x, y, is_sine)
            work[PENDING] = status
            if status:
                break
        advance(work, 1 - is_sine, is_colour)
    return work[PENDING] if work[TILE] < work[STOP] else DONE


@kernel
def encode_dstr_tiles(
    work: Int32s,
    register: int,
    models: Uint16s,
    marks: Uint16s,
    edges: Uint16s,
    lookup: Table,
    window: Bytes,
    pixels: Table,
    out: Bytes,
) -> int:
    """Encode up to tile STOP. Returns DONE, or why the tile at hand is still to be sent."""
    return encode_tiles(work, models, marks, edges, lookup, window, pixels, out, 1, 1)


@kernel
def encode_dct_tiles(
    work: Int32s,
    register: int,
    models: Uint16s,
    marks: Uint16s,
    edges: Uint16s,
    lookup: Table,
    window: Bytes,
    pixels: Table,
    out: Bytes,
) -> int:
    """As `encode_dstr_tiles`. It does not use `edges`."""
    return encode_tiles(work, models, marks, edges, lookup, window, pixels, out, 0, 1)


@kernel
def encode_grey_dstr_tiles(
    work: Int32s,
    register: int,
    models: Uint16s,
    marks: Uint16s,
    edges: Uint16s,
    lookup: Table,
    window: Bytes,
    pixels: Table,
    out: Bytes,
) -> int:
    """As `encode_dstr_tiles`, for a GRAY frame."""
    return encode_tiles(work, models, marks, edges, lookup, window, pixels, out, 1, 0)


@kernel
def encode_grey_dct_tiles(
    work: Int32s,
    register: int,
    models: Uint16s,
    marks: Uint16s,
    edges: Uint16s,
    lookup: Table,
    window: Bytes,
    pixels: Table,
    out: Bytes,
) -> int:
    """As `encode_dct_tiles`, for a GRAY frame."""
    return encode_tiles(work, models, marks, edges, lookup, window, pixels, out, 0, 0)
