"""A Cauchy erasure code over GF(2**16)."""

from dstr.jit import Bytes, Table, kernel
from dstr.kernels.fields import NARROW, product_modulo, quotient_modulo


@kernel
def add_to_parity(total: Bytes, body: Table, length: int, divisor: int) -> None:
    """Add body / divisor to `total`, two bytes at a time. An odd body ends on a zero."""
    inverse = quotient_modulo(1, divisor, NARROW)
    for at in range(0, length, 2):
        symbol = body[at] << 8
        if at + 1 < length:
            symbol |= body[at + 1]
        symbol = product_modulo(symbol, inverse, NARROW)
        total[at] ^= symbol >> 8
        total[at + 1] ^= symbol & 255
