"""The zonal maps: the same bits for every tile of every picture, in steps of 1/4."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.fixed.layout import CENTRE, GROUP_CELLS, SPAN, TILE_BITS, ZERO
from dstr.tables.fixed_zonal import ZONAL_1, ZONAL_2

if TYPE_CHECKING:
    from dstr.runtime import Int32s

_STEP_BITS = 4  # 1/4 in Q6


def allocate_zonal(name: str, bits: bytearray, scales: bytearray, groups: Int32s) -> None:
    zones, count = ZONAL_1 if name == "zonal-1" else ZONAL_2, len(groups) // GROUP_CELLS
    bits[:] = zones * count
    scales[:] = bytes((length + _STEP_BITS) * 16 for length in zones) * count
    for at in range(0, len(groups), GROUP_CELLS):
        groups[at + CENTRE] = ZERO - (1 << _STEP_BITS) // 2  # half a step down: 0 is a level
        groups[at + SPAN] = len(zones.rstrip(b"\0"))
        groups[at + TILE_BITS] = sum(zones)
