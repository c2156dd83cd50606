"""Fill a byte budget to 97% or more."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.budget import search
from dstr.core.compact.steps import COARSEST, FINEST

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.core.frame import Frame


def first_step(frame: Frame, budget: int) -> int:
    """Right for a typical photograph."""
    return frame.width * frame.height // (budget // 128 + 1) + 1


def fill(
    write: Callable[[int, int, int], int], budget: int, frame: Frame, tiles: int
) -> tuple[int, int, int]:
    """The arguments for `TileEncoder.write` that do it, or come nearest. They were its last."""
    least = budget - budget // 100 * 3 - budget % 100 * 3 // 100
    step, size = search(
        lambda step: write(step, step, 0), int, range(FINEST, COARSEST + 1),
        first_step(frame, budget), least, budget, frame.width * frame.height,
    )  # fmt: skip
    best = step, step, 0
    if size < least and step > FINEST:
        from dstr.core.top_up import top_up

        finer = step - 1
        # Any finer would enlarge the greatest coefficients by a good part of a step.
        while finer >= max(step - 1 - min((step >> 5) ** 2 // 195, step >> 4), FINEST):
            count, size = top_up(lambda n: write(step, finer, n), tiles, size, least, budget)  # noqa: B023
            if count:
                best = step, finer, count
            finer -= 3 * (step - finer)
        write(*best)
    return best
