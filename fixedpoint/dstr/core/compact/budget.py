"""Fill a byte budget to 97% or more, most often in two passes.

The first pass shows where in the picture the bytes go. The second is at a step that is a few per
cent off, and is steered to the budget by rounding a little sooner or later. No decoder can tell.
If it misses, a third is steered by what the second showed.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.budget import search
from dstr.core.compact.encoder import TileEncoder
from dstr.core.compact.steps import COARSEST, FINEST, set_steps
from dstr.core.errors import too_small
from dstr.core.header import PERCEPTUAL
from dstr.kernels.compact.state import (
    EDGE_ROUNDING_Q18,
    ROUNDING_Q18,
    SCALE_CELLS,
    SCALES,
    WEAK_Q18,
)
from dstr.kernels.range_coder import POSITION

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.core.header import Header

_LEGS = 12  # a pass is steered before each
_MOST_LEAN = 26  # in 256ths of a step
_LEAN_EFFECT = 180  # a lean of 1 adds about this share, inverted, to the bytes


def search_step(
    size_at: Callable[[int], int],
    step_of: Callable[[int], int],
    settings: range,
    least: int,
    most: int,
    header: Header,
) -> tuple[int, int]:
    """`search`, with what holds for a typical photograph in compact mode."""
    pixels = header.width * header.height >> 2 * (header.sampling == "half")
    perceptual = header.features & PERCEPTUAL
    step = pixels // (most // (56 if perceptual else 100) + 1) + 1
    return search(
        size_at, step_of, settings, step, least, most, pixels, 820 if perceptual else 1200
    )


class BudgetEncoder(TileEncoder):
    passes = leaning = 0
    steered = False
    finer = count = 0  # the first `count` tiles choose their levels as if the step were `finer`

    def fill(self) -> int:
        """Settle what `write` does, and return the size of its last pass."""
        most = self.budget
        self.least = least = most - most // 100 * 3 - most % 100 * 3 // 100
        self.legs = [0] * _LEGS  # the bytes that each took in the pass before, but for steering
        self.latest = [0] * _LEGS  # and in this one
        arguments = self._size_at, int, range(FINEST, COARSEST + 1), least, most, self.header
        search_step(*arguments)
        if FINEST < self.step < COARSEST and not least <= self.size <= most:
            self.passes = 3  # steering may have misled it
            search_step(*arguments)
        step, size = self.step, self.size
        if size > most:
            raise too_small(most, self.header.width, self.header.height, size)
        if size < least and step > FINEST:
            from dstr.core.top_up import top_up

            best, self.finer = (0, 0), step - 1
            # Any finer would enlarge the greatest coefficients by a good part of a step.
            while self.finer >= max(step - 1 - min((step >> 5) ** 2 // 195, step >> 4), FINEST):
                count, size = top_up(self._size_with, self.total, size, least, most)
                if count:
                    best = self.finer, count
                self.finer -= 3 * (step - self.finer)
            self.finer = best[0]
            self._size_with(best[1])
        return size

    def _size_at(self, step: int) -> int:
        self.passes += 1
        self.step = step
        self.steered = 1 < self.passes < 4 and FINEST < step < COARSEST
        self.legs, self.latest = self.latest, self.legs
        self.size = size = self.write()
        unsteered = sum(self.latest) + self.header.size() + 4
        # After a miss, the search learns more from what the step alone would have given.
        if size > self.budget:
            return max(size, unsteered)
        return size if size >= self.least else min(size, unsteered)

    def _size_with(self, count: int) -> int:
        self.count = count
        return self.write()

    def run_all(self) -> None:
        work, legs = self.work, self.legs
        if self.count:
            set_steps(work, self.header, self.step, self.finer)
            self.run(self.count)
            set_steps(work, self.header, self.step, self.step)
        # `level` is what the legs so far would have taken unsteered, and `past` what they took in
        # the pass before. Both start with a part of the whole, so that one leg cannot mislead.
        ahead = sum(legs)
        level, past, lean = self.budget >> 3, ahead >> 3, 0
        for n in range(_LEGS):
            start = work[POSITION]
            if self.steered:
                expected = ahead * (level * 64 // (past + 1)) // 64 + 1
                left = self.budget - self.budget // 80 - 5 - start
                lean = min(
                    max((left - expected) * _LEAN_EFFECT // expected, -_MOST_LEAN), _MOST_LEAN
                )
                self._lean(lean)
            self.run(self.total * (n + 1) // _LEGS)
            self.latest[n] = (work[POSITION] - start) * _LEAN_EFFECT // (_LEAN_EFFECT + lean)
            level += self.latest[n]
            past += legs[n]
            ahead -= legs[n]
        self._lean(0)

    def _lean(self, lean: int) -> None:
        """Round up sooner by this many 256ths of a step, and keep weaker coefficients."""
        work, change = self.work, lean - self.leaning
        if not change:
            return
        self.leaning = lean
        for scale in SCALES, SCALES + SCALE_CELLS:
            for cell in range(ROUNDING_Q18, EDGE_ROUNDING_Q18 + 1):
                work[scale + cell] += change << 10
            work[scale + WEAK_Q18] -= change << 10
        set_steps(work, self.header, self.step, self.step)
