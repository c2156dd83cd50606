"""Find the setting that fills a budget, in small whole numbers, so that host and board agree."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

_OCTAVE = 1024


def log2_q10(value: int) -> int:
    """Within 0.008, and never less for a greater value."""
    octaves = 10
    while value >> 11:
        value >>= 1
        octaves += 1
    while 0 < value < 1024:
        value <<= 1
        octaves -= 1
    fraction = value & 1023
    return (octaves << 10) + fraction + (fraction * (1024 - fraction) * 11 >> 15)


def search(
    size_at: Callable[[int], int],
    step_of: Callable[[int], int],
    settings: range,
    step: int,
    least: int,
    most: int,
    pixels: int,
    steepest_q10: int,
) -> tuple[int, int]:
    """A setting whose size is from `least` to `most`, and that size. `step` is the first guess.

    Where there is none, it is one that fits beside one that does not, or else the coarsest. It is
    the last that `size_at` was given. The logarithm of the size is nearly a line in that of the
    step, so secants take few passes. The first move takes its slope to be `steepest_q10` or less.
    """
    too_fine, fits = settings[0] - 1, settings[-1] + 1
    aim, target = log2_q10(step), log2_q10(max(most - (most - least) // 3, 1))
    passes = before = excess_before = 0
    while True:
        setting, high = too_fine + 1, fits - 1
        if passes > 5 and too_fine in settings and fits in settings:
            setting = high = (too_fine + fits) >> 1  # the size moves in jumps
        while setting < high:
            middle = (setting + high) >> 1
            if log2_q10(step_of(middle)) < aim:
                setting = middle + 1
            else:
                high = middle
        size = size_at(setting)
        if size > most:
            too_fine = setting
        elif size >= least:
            return setting, size
        else:
            fits = setting
        if fits - too_fine == 1:
            return (fits, size_at(fits)) if setting != fits in settings else (setting, size)
        aim, excess = log2_q10(step_of(setting)), log2_q10(size) - target
        if not passes:
            # The more bytes a pixel has, the less the size follows the step.
            rate = target + (excess >> 1) - log2_q10(pixels)
            move = excess * 1024 // min(max(330 - (rate * 13 >> 6), 256), steepest_q10)
        elif (excess_before - excess) * (aim - before) > 0:
            move = excess * (aim - before) // (excess_before - excess)
        else:
            move = 2 * _OCTAVE if size > most else -2 * _OCTAVE
        passes += 1
        before, excess_before = aim, excess
        aim += move
