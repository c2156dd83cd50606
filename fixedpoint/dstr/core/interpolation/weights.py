"""The weights that stand for a transform, its padding with zeros and its inverse.

Together these put a periodic sinc on each sample of a block and on that sample's mirror image.
The methods differ in the mirror alone. Any factor is allowed, so the weights are no stored table.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.interpolation.tiles import WEIGHT_BIAS
from dstr.runtime import int32s

if TYPE_CHECKING:
    from dstr.runtime import Int32s

_BITS = 28  # of a sinc, so that the sum of two is still a small integer
_SINE_BITS = 60  # the recurrence for 4,160 sines loses about 24


def weights(method: str, block: int, factor: int, bits: int) -> Int32s:
    """For each new position in a block, block + 1 biased weights that add up to 1 << bits."""
    span = block + 1 if method == "dctd" else block
    sinc = _periodic_sinc(span, factor)
    table = int32s(max(factor - 1, 1) * block * (block + 1))
    at = 0
    for position in range(block * factor):
        if position % factor:
            line = _line(method, block, factor, position, sinc)
            line = [((weight >> (_BITS - bits - 1)) + 1) >> 1 for weight in line]
            line[0] += (1 << bits) - sum(line)
            for weight in line:
                table[at] = weight + WEIGHT_BIAS
                at += 1
    return table


def _line(method: str, block: int, factor: int, position: int, sinc: list[int]) -> list[int]:
    """The weights at position / factor. The first is left 0: it is what the others lack of one."""
    sign = -1 if method == "dstr" else 1
    beyond = 0 if method in ("dstr", "dct-i") else 1  # the mirror lies half a sample outside
    line = [0]
    for n in range(1, block + 1):
        mirrored = sinc[(position + (n + beyond) * factor) % len(sinc)]
        line.append(sinc[position - n * factor] + sign * mirrored)
    if method == "dstr":  # the line through the ends, less what the sines make of it
        moment = sum(n * line[n] for n in range(block))
        line[block] = ((position << _BITS) // factor - moment) // block
    elif method == "dct-i":  # the last sample is its own mirror image
        line[block] >>= 1
    elif method == "dct-fft":  # the last sample belongs to the next block
        line[block] = 0
    return line


def _periodic_sinc(span: int, factor: int) -> list[int]:
    """sin(πu) / (2·span·tan(πu / (2·span))) in steps of 1 / factor, over its period of 2·span."""
    steps = span * factor
    sine = _quarter_wave(steps)
    sinc = [1 << _BITS]
    for n in range(1, steps + 1):
        phase = n % factor
        above = sine[2 * span * min(phase, factor - phase)] * sine[steps - n]
        size = above // (2 * span * sine[n] << _SINE_BITS - _BITS)
        sinc.append(-size if n // factor & 1 else size)
    return sinc + [sinc[n] for n in range(steps - 1, 0, -1)]


def _quarter_wave(steps: int) -> list[int]:
    """The sine from 0 to π/2, in integers: floats differ from board to board."""
    angle = 0x1921FB54442D1847 // steps  # π/2
    term, cosine, sine = 1 << _SINE_BITS, 0, 0
    for n in range(1, 18):  # the series of exp(i · angle), by turns real and imaginary
        if n & 1:
            cosine += term
        else:
            sine += term
        term = (term * angle >> _SINE_BITS) // (n if n & 1 else -n)
    wave = [0, sine]
    while len(wave) <= steps:
        wave.append((cosine * wave[-1] >> _SINE_BITS - 1) - wave[-2])
    return wave
