"""Symmetric quantizers. A code is a sign bit, then the number of a level.

`levels` holds the 16 mantissas of the scales, then the levels for 1 to 8 bits, all in Q12.
The linear quantizer needs no table: its levels fill a range of width 1 evenly.
"""

from dstr.jit import Uint16s, inline, view

LEVELS_START = 16 - 1  # with 2^(bits - 1) added, where the levels for that many bits start


@inline
def quantize(value: int, bits: int, scale: int, levels: Uint16s, linear: int) -> int:
    """The code of the nearest level, found a bit at a time, with no division."""
    half = 1 << (bits - 1)
    size = abs(value)
    mantissa = levels[scale & 15]
    down = 25 - (scale >> 4)
    index = 0
    step = half >> 1
    while step:
        trial = index + step
        if linear:
            twice_q12 = trial << (13 - bits)
        else:
            pair = view(levels, LEVELS_START - 1 + half + trial)
            twice_q12 = pair[0] + pair[1]  # 20.4 at most, and a mantissa is under 2: 30 bits
        index += step & ((((twice_q12 * mantissa) >> down) - size) >> 30)  # if size is the greater
        step >>= 1
    return index + (half & (value >> 30))


@inline
def dequantize(code: int, bits: int, scale: int, levels: Uint16s, linear: int) -> int:
    half = 1 << (bits - 1)
    index = code & (half - 1)
    if linear:
        level_q12 = (index * 2 + 1) << (11 - bits)
    else:
        level_q12 = levels[LEVELS_START + half + index]
    size = (((level_q12 * levels[scale & 15]) >> (23 - (scale >> 4))) + 1) >> 1
    return size - (code >> (bits - 1)) * size * 2
