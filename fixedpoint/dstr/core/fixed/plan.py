"""All that must be known before a code is written or read: classes, scales and bits."""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING

from dstr.core.fixed.settings import QUANTIZERS
from dstr.core.fixed.tiles import end_tile, lay_out
from dstr.kernels.fixed.allocation import LOG_VARIANCE_RULE, allocate_bits
from dstr.kernels.fixed.classes import count_classes
from dstr.kernels.fixed.layout import CENTRE, GROUP_CELLS, POPULATION, SPAN, TILE_BITS, ZERO
from dstr.runtime import int32s
from dstr.tables.fixed_coding import COSTS

if TYPE_CHECKING:
    from dstr.core.fixed.settings import Settings
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.runtime import Uint16s


class Plan:
    """A group is one class of one plane. `scales` and `bits` have a zig-zag row for each."""

    def __init__(self, frame: Frame, header: Header, settings: Settings) -> None:
        self.header = header
        self.settings = settings
        self.planes = lay_out(frame, header, settings)
        self.class_map = bytearray(end_tile(self.planes[-1]) >> 2)
        self.count = len(self.planes) * settings.classes
        self.groups = int32s(self.count * GROUP_CELLS)
        self.scales = bytearray(self.count * settings.area)
        self.bits = bytearray(len(self.scales))
        self.extra = 0  # how many cells win a tie with the level
        self.sends_statistics = not (settings.zonal or header.table_set)
        for at in range(0, len(self.groups), GROUP_CELLS):
            self.groups[at + CENTRE] = ZERO
            self.groups[at + SPAN] = 1

    def count_tiles(self) -> None:
        """Call it once, when the class map is whole."""
        for plane in self.planes:
            count_classes(self.class_map, plane, self.groups)

    def allocate(self) -> None:
        settings = self.settings
        if settings.zonal:
            from dstr.core.fixed.zonal import allocate_zonal

            allocate_zonal(settings.allocation, self.bits, self.scales, self.groups)
            return
        rule = LOG_VARIANCE_RULE
        if settings.allocation == "mse":
            rule = QUANTIZERS.index(settings.quantizer)
        first_halved = settings.classes if self.header.colour == "4:2:0" else self.count
        allocate_bits(
            self.bits,
            self.scales,
            COSTS,
            rule,
            self.groups,
            self.count,
            first_halved,
            settings.area,
            settings.level,
            self.extra,
        )

    def side_bytes(self) -> int:
        size = len(self.class_map) if self.settings.classes > 1 else 0
        if self.sends_statistics:
            size += 2
            for at in range(0, len(self.groups), GROUP_CELLS):
                size += 3 + self.groups[at + SPAN]
        return size and size + 3

    def code_bytes(self) -> int:
        bits = 0
        for at in range(0, len(self.groups), GROUP_CELLS):
            bits += self.groups[at + POPULATION] * self.groups[at + TILE_BITS]
        return (bits + 7) >> 3

    def file_bytes(self) -> int:
        return self.header.size() + self.side_bytes() + self.code_bytes()

    def load_levels(self) -> Uint16s:
        """A copy of the quantizer's table, since bytes need not be aligned."""
        if self.settings.quantizer == "laplace":
            from dstr.tables.fixed_laplace import LEVELS_Q12
        elif self.settings.quantizer == "gauss":
            from dstr.tables.fixed_gauss import LEVELS_Q12
        else:
            from dstr.tables.fixed_uniform import LEVELS_Q12
        return array("H", LEVELS_Q12)
