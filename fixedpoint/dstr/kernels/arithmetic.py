"""Small integer operations that a Cortex-M0+ lacks."""

from dstr.jit import Bytes, inline


@inline
def butterfly(one: int, other: int) -> tuple[int, int]:
    """Taking both at once frees the registers that held the two."""
    return one + other, one - other


@inline
def clip8(value: int) -> int:
    """Hold a value to 0..255, with one test where it already is."""
    if value >> 8:
        value = 0 if value < 0 else 255
    return value


@inline
def store_clipped(pixels: Bytes, first: int, last: int, one: int, other: int) -> None:
    """Two values, each held to 0..255, with one test where both already are."""
    if (one | other) >> 8:
        one = clip8(one)
        other = clip8(other)
    pixels[first] = one
    pixels[last] = other


@inline
def bit_length(value: int) -> int:
    length = 0
    while value >> length:
        length += 1
    return length
