"""The walk over a JPEG's scan: unit by unit, block by block, and past its restart markers."""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel, unrolled, view
from dstr.kernels.jpeg.bits import BLOCK_BITS, top_up
from dstr.kernels.jpeg.coefficients import read_coefficients
from dstr.kernels.jpeg.cosine import store_block
from dstr.kernels.jpeg.state import (
    ADVANCE,
    BIAS,
    BLOCK,
    BUSY,
    COMPONENT_CELLS,
    COMPONENTS,
    DAMAGED,
    DC_LIMIT_Q2,
    DONE,
    INTERVAL,
    MARKER,
    MEANS,
    NEEDS_INPUT,
    PITCH,
    RESTARTS,
    SIDE,
    SINCE_MARKER,
    SLOT,
    SLOT_PLACES,
    SLOTS,
    UNIT,
    UNITS,
    UNREAD,
    WINDOW,
)

FIRST_RESTART = 0xD0


@inline
def read_units(
    work: Int32s, chunk: Table, huffman: Table, cache: Uint16s, planes: Bytes, largest: int
) -> int:
    status = DONE
    while True:
        top_up(work, chunk)
        if work[UNREAD] < BLOCK_BITS and not work[MARKER]:
            status = NEEDS_INPUT
            break
        if work[SINCE_MARKER] == work[INTERVAL]:
            work[UNREAD] = 0  # cameras leave a few spare bytes here, or many zeros
            if work[MARKER] == FIRST_RESTART + work[RESTARTS]:
                work[RESTARTS] = (work[RESTARTS] + 1) & 7
                work[MARKER] = 0
                work[SINCE_MARKER] = 0
                for n in unrolled(3):
                    work[MEANS + n] = BIAS
            elif work[MARKER] or work[WINDOW]:
                if not work[MARKER] or work[UNIT] < work[UNITS]:
                    status = DAMAGED
                break
            continue
        if work[UNIT] == work[UNITS]:
            break

        place = work[SLOT_PLACES + work[SLOT]]
        component = view(work, COMPONENTS + (place & 3) * COMPONENT_CELLS)
        mean = view(work, MEANS + (place & 3))
        work[BLOCK] = mean[0]  # the DC term is coded as a difference
        unread = read_coefficients(work, component, huffman, cache)
        if unread < 0 or (work[BLOCK] + (DC_LIMIT_Q2 - BIAS)) >> 14:
            status = DAMAGED
            break
        work[UNREAD] = unread
        mean[0] = work[BLOCK]
        row = view(planes, work[UNIT] * component[ADVANCE] + (place >> 2))
        store_block(work, component[SIDE], largest, work[BUSY], row, component[PITCH])

        work[SLOT] += 1
        if work[SLOT] == work[SLOTS]:
            work[SLOT] = 0
            work[UNIT] += 1
            work[SINCE_MARKER] += 1
    return status


@kernel
def read_jpeg_units(
    work: Int32s, register: int, chunk: Table, huffman: Table, cache: Uint16s, planes: Bytes
) -> int:
    """Decode the rest of a row of units into planes, and find the marker if one is due."""
    return read_units(work, chunk, huffman, cache, planes, 8)


@kernel
def read_small_jpeg_units(
    work: Int32s, register: int, chunk: Table, huffman: Table, cache: Uint16s, planes: Bytes
) -> int:
    """The same in much less code, where no block gives over 4 samples a side."""
    return read_units(work, chunk, huffman, cache, planes, 4)
