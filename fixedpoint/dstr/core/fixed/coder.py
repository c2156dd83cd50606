"""What the kernels that write and read codes need besides a run's coefficients."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.fixed.coder import CURSOR_CELLS, END, POSITION, START, STOP, ZONAL
from dstr.runtime import int32s

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.core.fixed.plan import Plan
    from dstr.runtime import Int32s, Table, Uint16s


class Coder:
    """A place in a file's codes. `kernel` is pack_run or unpack_run, which take the same."""

    def __init__(
        self, kernel: Callable[..., None], plan: Plan, places: Uint16s, data: Table, start: int
    ) -> None:
        self.kernel = kernel
        self.plan = plan
        self.places = places
        self.data = data
        self.levels = plan.load_levels()
        self.cursor = int32s(CURSOR_CELLS)
        self.cursor[POSITION] = start
        self.cursor[END] = len(data)
        self.cursor[ZONAL] = plan.settings.zonal
        self.select(0, plan.settings.area)

    def select(self, start: int, stop: int) -> None:
        """From now on, code only these zig-zag positions."""
        self.cursor[START] = start
        self.cursor[STOP] = stop

    def code(self, cells: Uint16s, plane: Int32s) -> None:
        """Write or read the codes of the plane's current run."""
        plan = self.plan
        self.kernel(
            cells,
            self.data,
            self.cursor,
            plane,
            plan.groups,
            plan.class_map,
            plan.bits,
            plan.scales,
            self.levels,
            self.places,
        )
