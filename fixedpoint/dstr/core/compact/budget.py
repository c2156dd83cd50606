"""Find the step that fills a byte budget, in whole numbers, so that host and board agree."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.walk import COARSEST, FINEST
from dstr.core.errors import too_small

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.core.compact.encoder import TileEncoder
    from dstr.core.frame import Frame


def fill_file(encoder: TileEncoder, frame: Frame, out: bytearray) -> int:
    """`out` comes in as long as the header."""
    start = len(out)
    size = fill(lambda step: encoder.write(frame.pixels, out, start, step), encoder.budget, frame)
    if size * 100 < encoder.budget * 97 and encoder.step > FINEST:
        from dstr.core.compact.top_up import top_up

        return top_up(encoder, frame.pixels, out, start, size)
    return size


def fill(write: Callable[[int], int], budget: int, frame: Frame) -> int:
    """Call `write(step)`, which gives a size, until 97% to 100% of the budget is used.

    Where no step does that, it ends on one that fits beside one that does not. The last call is the
    one to keep, and its size is returned. The search takes secant steps on 1 / size, which is
    nearly linear in the step.
    """
    too_fine, fits = FINEST - 1, COARSEST + 1
    before = before_size = passes = 0
    target = budget - budget // 100
    step = 128 * frame.width * frame.height // budget  # right for a typical photograph
    while True:
        if passes > 5 and too_fine >= FINEST and fits <= COARSEST:
            step = (too_fine + fits) // 2  # the size moves in jumps
        step = min(max(step, too_fine + 1), fits - 1)
        size = write(step)
        passes += 1
        if size > budget:
            too_fine = step
        elif size * 100 >= budget * 97:
            return size
        else:
            fits = step
        if fits - too_fine == 1:
            break
        if not before:
            move = step * (size - target) // target
        elif (before_size - size) * (step - before) > 0:
            move = (
                (step - before) * (size - target) * before_size // ((before_size - size) * target)
            )
        else:
            move = 3 * step if size > budget else -3 * step // 4
        before, before_size = step, size
        step += move
    if fits > COARSEST:
        raise too_small(budget, frame.width, frame.height, size)
    return size if step == fits else write(fits)
