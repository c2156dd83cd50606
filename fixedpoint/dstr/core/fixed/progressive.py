"""Progressive order: every tile's first coefficient, then every tile's second, and so on.

Both ends must hold all the coefficients at once. Host only.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.fixed.tiles import run_cells, run_key, runs
from dstr.kernels.fixed.layout import GROUP_CELLS, SPAN

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.core.fixed.coder import Coder
    from dstr.runtime import Int32s, Uint16s


def code_progressively(coder: Coder, cells_of: Callable[[Int32s], Uint16s]) -> None:
    plan = coder.plan
    for position in range(max(plan.groups[SPAN::GROUP_CELLS])):
        coder.select(position, position + 1)
        for plane in runs(plan.planes):
            coder.code(cells_of(plane), plane)


def read_progressively(coder: Coder) -> dict[int, Uint16s]:
    """Each run's coefficients, by its key."""
    held = {run_key(plane): run_cells(plane, True) for plane in runs(coder.plan.planes)}
    code_progressively(coder, lambda plane: held[run_key(plane)])
    return held
