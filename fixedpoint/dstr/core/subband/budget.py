"""Find the finest step whose stream fits, and spend what that leaves."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.subband.quantizer import log_code
from dstr.tables.subband_steps import COARSEST

if TYPE_CHECKING:
    from collections.abc import Callable


def fit_step(size_at: Callable[[int], int], room: int, code: int) -> tuple[int, int]:
    """The step code and its size, searching from `code`. If nothing fits, the coarsest.

    The logarithm of the size is nearly a line in the code, so a secant takes few passes.
    """
    too_fine, fits, fitting_size = -1, COARSEST + 1, 0
    last_code = last_excess = passes = 0
    while fits - too_fine > 1:
        size = size_at(code)
        if size > room:
            too_fine = code
        else:
            fits, fitting_size = code, size
            if size >= room - (room >> 9):
                break
        excess = log_code(size << 7) - log_code(max(room, 1) << 7)
        passes += 1
        if passes == 1:
            move = excess
        elif passes < 8 and (last_excess - excess) * (code - last_code) > 0:
            move = excess * (code - last_code) // (last_excess - excess)
        elif passes < 8 and abs(excess) < 2:  # too near for the logarithm to tell
            move = 2 if size > room else -2
        else:
            move = (too_fine + fits) // 2 - code
        last_code, last_excess = code, excess
        code = min(max(code + move, too_fine + 1), fits - 1)
    return (fits, fitting_size) if fitting_size else (COARSEST, size)


def fill(size_at: Callable[[int], int], room: int, size: int, count: int) -> tuple[int, int]:
    """How many of `count` coefficients can take the next finer step, and the size then.

    Where many coefficients are equal, one step code more changes the size by a leap.
    """
    fits, too_many = 0, count + 1
    while too_many - fits > 1 and size < room - (room >> 6):
        middle = (fits + too_many) // 2
        tried = size_at(middle)
        if tried > room:
            too_many = middle
        else:
            fits, size = middle, tried
    return fits, size
