"""A Cauchy erasure code over GF(2**16), by shift and add, so that a board holds no table."""

from dstr.jit import Bytes, Table, inline, kernel

POLYNOMIAL = 0x1100B  # primitive: x^16 + x^12 + x^3 + x + 1


@inline
def field_product(value: int, factor: int) -> int:
    product = 0
    while factor:
        if factor & 1:
            product ^= value
        factor >>= 1
        value <<= 1
        if value >> 16:
            value ^= POLYNOMIAL
    return product


@kernel
def add_to_parity(total: Bytes, body: Table, length: int, divisor: int) -> None:
    """Add body / divisor to `total`, two bytes at a time. An odd body ends on a zero."""
    inverse = 1
    for _ in range(15):  # the power 2 + 4 + ... + 2**15, which is -1 in a group of 2**16 - 1
        divisor = field_product(divisor, divisor)
        inverse = field_product(inverse, divisor)
    for at in range(0, length, 2):
        symbol = body[at] << 8
        if at + 1 < length:
            symbol |= body[at + 1]
        symbol = field_product(symbol, inverse)
        total[at] ^= symbol >> 8
        total[at + 1] ^= symbol & 255
