"""A Cauchy erasure code for rows of any length: parity x is the sum of row[y] / (x + y).

A row is a run of 16-bit symbols. If its length is odd, the last has 24 bits and a field of its
own, so that a fragment of 11 bytes keeps all 7 of its payload.
"""

from dstr.jit import Bytes, Table, Uint16s, inline, kernel, view
from dstr.kernels.fields import NARROW, WIDE, product_modulo, quotient_modulo


@inline
def mix_rows(total: Bytes, keep: int, row: Table, room: int, factor: int, divisor: int) -> None:
    """total = (total & keep) + row * factor / divisor. The two may be one row."""
    ratio = quotient_modulo(factor, divisor, NARROW)
    at = 0
    while at < room:
        symbol = row[at] << 8 | row[at + 1]
        if at + 3 == room:
            ratio = quotient_modulo(factor, divisor, WIDE)
            symbol = product_modulo(symbol << 8 | row[at + 2], ratio, WIDE)
            total[at] = (total[at] & keep) ^ (symbol >> 16)
            at += 1
        else:
            symbol = product_modulo(symbol, ratio, NARROW)
        total[at] = (total[at] & keep) ^ (symbol >> 8 & 255)
        total[at + 1] = (total[at + 1] & keep) ^ (symbol & 255)
        at += 2


@kernel
def add_to_sums(sums: Bytes, xs: Uint16s, count: int, row: Table, room: int, y: int) -> None:
    """Add row y's part to each of `count` parity rows, which lie end to end."""
    for n in range(count):
        mix_rows(view(sums, n * room), 255, row, room, 1, xs[n] ^ y)
