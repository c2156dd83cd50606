"""Bisection, which MicroPython does not ship."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable


def lowest(holds: Callable[[int], bool], highest: int) -> int:
    """The first number below `highest` for which `holds` is true and stays so, or `highest`."""
    low = 0
    while low < highest:
        middle = (low + highest) >> 1
        if holds(middle):
            highest = middle
        else:
            low = middle + 1
    return low
