"""What the key predicts, a row at a time, and the flags of the units that do without it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.formats import PIXEL_BYTES
from dstr.kernels.key.prediction import fade_row, predict_row
from dstr.runtime import uint16s

if TYPE_CHECKING:
    from dstr.core.compact.walk import Grid
    from dstr.core.frame import Frame
    from dstr.core.key.match import Match

_GROUP = 32  # units whose flags are sent together, before the first of their tiles


class Flags:
    """`alone` has a byte for each unit, after a row and a column for the DSTr's border."""

    def __init__(self, grid: Grid) -> None:
        self.slots, self.row_slots, self.border = grid.slots, grid.row_slots, grid.border
        self.side_bits = 3 + (grid.side >> 4)
        self.pitch = grid.row_slots // grid.slots + 1 - grid.border
        self.alone = bytearray(self.pitch * (grid.total // grid.row_slots + 1 - grid.border))
        self.model = uint16s(1)
        self.first = self.stop = self.end = 0

    def select(self, tile: int) -> None:
        """From this tile's unit to its group's end: flags `first` to `stop`, and tiles to `end`."""
        row, unit = tile // self.row_slots, tile % self.row_slots // self.slots
        count = min(_GROUP - unit % _GROUP, self.row_slots // self.slots - unit)
        self.first = (row + 1 - self.border) * self.pitch + unit + 1 - self.border
        self.stop = self.first + count
        self.end = row * self.row_slots + (unit + count) * self.slots


class Prediction:
    def __init__(self, key: Frame, match: Match, width: int) -> None:
        self.key, self.match, self.width = key, match, width
        self.depth = PIXEL_BYTES[key.format]
        self.line = bytearray(width * self.depth)

    def row(self, y: int, flags: Flags | None = None) -> bytearray:
        key, match = self.key, self.match
        row = min(max(y + match.y, 0), key.height - 1)
        key.fetch(row, row + 1)
        predict_row(
            self.line, key.pixels, (row - key.top) * key.stride, key.width - 1, match.x,
            self.width, self.depth, match.gain_q7, match.offset,
        )  # fmt: skip
        if flags:
            bits, ramp = flags.side_bits, flags.border
            lower = ((y >> bits) + 1) * flags.pitch
            fade_row(
                self.line, flags.alone, lower - ramp * flags.pitch, lower, ramp,
                y & (1 << bits) - 1, bits, self.width, self.depth,
            )  # fmt: skip
        return self.line
