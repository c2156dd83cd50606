"""Small integer operations that a Cortex-M0+ lacks."""

from dstr.jit import inline


@inline
def clip8(value: int) -> int:
    """Hold a value to 0..255, with one test where it already is."""
    if value >> 8:
        value = 0 if value < 0 else 255
    return value


@inline
def bit_length(value: int) -> int:
    length = 0
    while value >> length:
        length += 1
    return length
