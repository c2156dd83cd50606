"""From a block's Huffman codes to its coefficients, already folded for the reduced size."""

from dstr.jit import Int32s, Table, Uint16s, inline, view
from dstr.kernels.jpeg.bits import peek
from dstr.kernels.jpeg.state import (
    AC_LIMIT_Q2,
    AC_SUM,
    AC_TABLE,
    BLOCK,
    BUSY,
    CACHE_BITS,
    DC_TABLE,
    RING,
    STEP_BIAS,
    STEPS,
    TABLE_STARTS,
    UNREAD,
    WRITTEN,
)

# A code's meaning is: zeros before the coefficient << 9 | its bits << 5 | the code's length.
END_OF_BLOCK = 63 << 9
INVALID = 64 << 9 | 1 << 5  # a coefficient past the block's end


@inline
def find_code(table: Table, bits: int, is_dc: int) -> int:
    """The meaning of the code that 16 bits begin with. Codes count up, from the shortest."""
    meaning = INVALID
    first_symbol = 16
    for shorter in range(16):
        count = table[shorter]
        rank = bits >> (15 - shorter)
        if rank < count:
            symbol = table[first_symbol + rank]
            if symbol & 15 < 12 and not (is_dc and symbol >> 4):
                meaning = (symbol << 5) + shorter + 1
                if not (is_dc or symbol & 15 or symbol == 0xF0):
                    meaning = END_OF_BLOCK + shorter + 1
            break
        bits -= count << (15 - shorter)
        first_symbol += count
    return meaning


@inline
def read_coefficients(work: Int32s, component: Int32s, huffman: Table, cache: Uint16s) -> int:
    """Add them to BLOCK. Gives the bits that are left in the ring: under 0 if it is damaged."""
    ring = view(work, RING)
    block = view(work, BLOCK)
    steps = view(component, STEPS)
    codes = view(cache, component[DC_TABLE] << CACHE_BITS)
    ac_codes = view(cache, component[AC_TABLE] << CACHE_BITS)
    end = work[WRITTEN] * 8 + 16
    position = end - work[UNREAD]
    work[BUSY] = 0
    work[AC_SUM] = 0
    n = 0
    while n < 64:
        bits = peek(ring, position)
        meaning = codes[bits >> (16 - CACHE_BITS)]
        if not meaning:
            table = view(huffman, work[TABLE_STARTS + component[AC_TABLE if n else DC_TABLE]])
            meaning = find_code(table, bits, int(n == 0))
            if meaning & 31 <= CACHE_BITS:
                codes[bits >> (16 - CACHE_BITS)] = meaning
        codes = ac_codes
        position += meaning & 31
        n += meaning >> 9
        size = (meaning >> 5) & 15
        if size:
            if n > 63:
                end = position - 1
                break
            step_q10 = (steps[n] >> 6) - STEP_BIAS
            if step_q10:
                level = peek(ring, position) >> (16 - size)
                if not level >> (size - 1):
                    level += 1 - (1 << size)
                value_q2 = (level * step_q10 + 128) >> 8  # 11 bits by 18
                cell = steps[n] & 63
                block[cell] += value_q2
                if n:
                    work[BUSY] |= 1 << (cell >> 3)
                    work[AC_SUM] += abs(value_q2)
                    if work[AC_SUM] > AC_LIMIT_Q2:
                        end = position - 1
                        break
            position += size
        n += 1
    return end - position
