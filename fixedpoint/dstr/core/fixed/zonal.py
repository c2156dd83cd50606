"""The zonal maps: the same bits for every tile of every picture, in steps of 1/4."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.fixed.layout import CENTRE, GROUP_CELLS, SPAN, TILE_BITS, ZERO
from dstr.tables.fixed_zonal import ZONAL_1, ZONAL_2

if TYPE_CHECKING:
    from dstr.core.fixed.plan import Plan

_STEP_BITS = 4  # 1/4 in Q6


def allocate_zonal(plan: Plan) -> None:
    bits = ZONAL_1 if plan.settings.allocation == "zonal-1" else ZONAL_2
    plan.bits[:] = bits * plan.count
    plan.scales[:] = bytes((length + _STEP_BITS) * 16 for length in bits) * plan.count
    for at in range(0, len(plan.groups), GROUP_CELLS):
        plan.groups[at + CENTRE] = ZERO - (1 << _STEP_BITS) // 2  # half a step down: 0 is a level
        plan.groups[at + SPAN] = len(bits.rstrip(b"\0"))
        plan.groups[at + TILE_BITS] = sum(bits)
