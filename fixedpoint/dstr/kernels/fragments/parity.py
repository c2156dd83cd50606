"""A Cauchy erasure code for rows of any length: parity x is the sum of row[y] / (x + y).

A row is a run of 16-bit symbols. If its length is odd, the last has 24 bits and a field of its
own, so that a fragment of 11 bytes keeps all 7 of its payload.
"""

from dstr.jit import Bytes, Table, Uint16s, inline, kernel, view

NARROW = 0x1100B  # x^16 + x^12 + x^3 + x + 1
WIDE = 0x100001B  # x^24 + x^4 + x^3 + x + 1


@inline
def product_modulo(value: int, factor: int, modulus: int) -> int:
    product = 0
    while factor:
        if factor & 1:
            product ^= value
        factor >>= 1
        value <<= 1
        if (value ^ modulus) < value:
            value ^= modulus
    return product


@inline
def quotient_modulo(value: int, divisor: int, modulus: int) -> int:
    """By the binary form of Euclid's algorithm, which brings the divisor down to 1."""
    other = modulus
    other_value = 0
    while divisor > 1:
        if divisor & 1:
            if divisor < other:
                other ^= divisor
                other_value ^= value
                divisor ^= other
                value ^= other_value
                other ^= divisor
                other_value ^= value
            divisor ^= other
            value ^= other_value
        if value & 1:
            value ^= modulus
        divisor >>= 1
        value >>= 1
    return value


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
