"""Arithmetic in GF(2**16) and GF(2**24), by shift and add, so that a board holds no table."""

from dstr.jit import inline

NARROW = 0x1100B  # x^16 + x^12 + x^3 + x + 1, which is primitive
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
