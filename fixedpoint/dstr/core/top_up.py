"""Spend the rest of a budget where the size leaps from one step to the next.

That happens when many tiles or coefficients are alike. The first of them then get a finer step.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable


def top_up(
    size_with: Callable[[int], int], count: int, size: int, least: int, most: int
) -> tuple[int, int]:
    """How many of `count` can be finer, and the size then. `size` is that with none."""
    best, fits, too_many, tried = 0, 0, count + 1, count
    while too_many - fits > 1 and size < least:
        found = size_with(tried)
        if found > most:
            too_many = tried
        else:
            fits = tried
            if found > size:
                best, size = tried, found
        tried = (fits + too_many) // 2
    return best, size
