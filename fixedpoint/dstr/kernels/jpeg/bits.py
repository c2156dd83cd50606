"""From a scan's bytes to its bits, through a ring that always holds a whole block.

So input may stop at any byte, and yet no block is left half read.
"""

from dstr.jit import Int32s, Table, inline, view
from dstr.kernels.jpeg.state import (
    AT,
    END,
    ESCAPED,
    MARKER,
    RING,
    RING_CELLS,
    UNREAD,
    WINDOW,
    WRITTEN,
)

BLOCK_BITS = 64 * (16 + 11)  # the most that one can take
LAST_CELL = RING_CELLS - 1


@inline
def top_up(work: Int32s, chunk: Table) -> None:
    """Add bytes to the ring until it has BLOCK_BITS, a marker comes, or the chunk ends."""
    ring = view(work, RING)
    at = work[AT]
    stop = at if work[MARKER] else work[END]
    while work[UNREAD] < BLOCK_BITS and at < stop:
        byte = chunk[at]
        at += 1
        if byte == 255:
            work[ESCAPED] = 1
            continue
        if work[ESCAPED]:
            work[ESCAPED] = 0
            if byte:
                work[MARKER] = byte
                ring[work[WRITTEN]] = (work[WINDOW] & 0xFFFF) << 8
                ring[(work[WRITTEN] + 1) & LAST_CELL] = (work[WINDOW] & 255) << 16
                break
            byte = 255
        work[WINDOW] = ((work[WINDOW] & 0xFFFF) << 8) | byte
        ring[work[WRITTEN]] = work[WINDOW]
        work[WRITTEN] = (work[WRITTEN] + 1) & LAST_CELL
        work[UNREAD] += 8
    work[AT] = at


@inline
def peek(ring: Int32s, position: int) -> int:
    """The 16 bits from `position`, which is 16 ahead: a byte's cell is two after its own."""
    return (ring[(position >> 3) & LAST_CELL] >> (8 - (position & 7))) & 0xFFFF
