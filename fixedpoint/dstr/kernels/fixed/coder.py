"""Quantize tiles into codes of fixed length, high bit first, and read them back.

Both kernels take the zig-zag positions from START to STOP of each tile of a run: all of them,
or one at a time for a progressive file. `places` says where each is among a tile's cells.
"""

from dstr.jit import Bytes, Int32s, Table, Uint16s, kernel, unrolled, view
from dstr.kernels.fixed.layout import (
    BLOCK,
    CENTRE,
    COUNT,
    FIRST_GROUP,
    FIRST_TILE,
    GROUP_CELLS,
    PITCH,
    SPAN,
    ZERO,
    class_at,
    first_tile,
)
from dstr.kernels.fixed.quantizers import dequantize, quantize
from dstr.kernels.fixed.weighing import saturate

# The cells of a `cursor`.
POSITION = 0  # the next byte
HELD = 1  # bits that wait to be written, or to be used
HELD_COUNT = 2
START = 3
STOP = 4
ZONAL = 5  # 1 if every quantizer is linear, about the group's centre
END = 6  # of the bytes to read
KEEP = 7  # from this zig-zag position on, codes are read and dropped
CURSOR_CELLS = 8


@kernel
def pack_run(
    cells: Uint16s,
    out: Bytes,
    cursor: Int32s,
    layout: Int32s,
    groups: Int32s,
    class_map: Table,
    bits: Table,
    scales: Table,
    levels: Uint16s,
    places: Uint16s,
) -> None:
    """Write a run's codes. Bits that do not fill a byte stay in the cursor."""
    area = layout[BLOCK] * layout[BLOCK]
    first = layout[FIRST_TILE] + first_tile(layout)
    position = cursor[POSITION]
    held = cursor[HELD]
    held_count = cursor[HELD_COUNT]
    zonal = cursor[ZONAL]
    for n in range(layout[COUNT]):
        tile = view(cells, n * layout[BLOCK])
        number = layout[FIRST_GROUP] + class_at(class_map, first + n)
        group = view(groups, number * GROUP_CELLS)
        lengths = view(bits, number * area)
        widths = view(scales, number * area)
        for k in range(cursor[START], min(cursor[STOP], group[SPAN])):
            length = lengths[k]
            if length:
                if k and not zonal:
                    code = quantize(tile[places[k]] - ZERO, length, widths[k], levels, 0)
                else:
                    code = quantize(tile[places[k]] - group[CENTRE], length, widths[k], levels, 1)
                held = ((held & 0xFF) << length) | code
                held_count += length
                while held_count >> 3:
                    held_count -= 8
                    out[position] = (held >> held_count) & 0xFF
                    position += 1
    cursor[POSITION] = position
    cursor[HELD] = held
    cursor[HELD_COUNT] = held_count


@kernel
def unpack_run(
    cells: Uint16s,
    data: Table,
    cursor: Int32s,
    layout: Int32s,
    groups: Int32s,
    class_map: Table,
    bits: Table,
    scales: Table,
    levels: Uint16s,
    places: Uint16s,
) -> None:
    """Read a run's codes. A coefficient with no code is 0, and a DC with none is its centre."""
    area = layout[BLOCK] * layout[BLOCK]
    first = layout[FIRST_TILE] + first_tile(layout)
    position = cursor[POSITION]
    held = cursor[HELD]
    held_count = cursor[HELD_COUNT]
    zonal = cursor[ZONAL]
    end = cursor[END]
    keep = cursor[KEEP]
    if not cursor[START]:
        for u in range(layout[BLOCK]):
            row = view(cells, u * layout[PITCH] + places[0])
            for x in range(0, layout[COUNT] * layout[BLOCK], 8):
                eight = view(row, x)
                for v in unrolled(8):
                    eight[v] = ZERO
    for n in range(layout[COUNT]):
        tile = view(cells, n * layout[BLOCK])
        number = layout[FIRST_GROUP] + class_at(class_map, first + n)
        group = view(groups, number * GROUP_CELLS)
        lengths = view(bits, number * area)
        widths = view(scales, number * area)
        if not cursor[START]:
            tile[places[0]] = saturate(group[CENTRE])
        for k in range(cursor[START], min(cursor[STOP], group[SPAN])):
            length = lengths[k]
            if length:
                while held_count < length and position < end:
                    held = ((held & 0xFFFF) << 8) | data[position]
                    held_count += 8
                    position += 1
                held_count -= length
                if held_count < 0:  # the file is cut here; no later code may use what is left
                    held_count = 0
                elif k < keep:
                    code = (held >> held_count) & ((1 << length) - 1)
                    if k and not zonal:
                        cell = dequantize(code, length, widths[k], levels, 0) + ZERO
                    else:
                        cell = dequantize(code, length, widths[k], levels, 1) + group[CENTRE]
                    tile[places[k]] = saturate(cell)
    cursor[POSITION] = position
    cursor[HELD] = held
    cursor[HELD_COUNT] = held_count
