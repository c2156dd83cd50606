"""Energies and scales are kept as logarithms, each in a byte."""

from dstr.jit import inline
from dstr.kernels.arithmetic import bit_length


@inline
def log2(value: int, fraction_bits: int) -> int:
    """Of a positive value, rounded down. Squaring the mantissa shifts out each next bit."""
    result = bit_length(value) - 1
    mantissa_q14 = value >> (result - 14) if result > 14 else value << (14 - result)
    for _ in range(fraction_bits):
        mantissa_q14 = (mantissa_q14 * mantissa_q14) >> 14
        bit = mantissa_q14 >> 15
        mantissa_q14 >>= bit
        result = result * 2 + bit
    return result
