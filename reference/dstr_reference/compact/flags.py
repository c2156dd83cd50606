"""A keyed stream's flags: which units are coded alone. They go before their tiles, in groups."""

import numpy as np

from dstr_reference.compact.tiles import M, Tile
from dstr_reference.container import Header
from dstr_reference.range_coder import RangeDecoder, RangeEncoder

GROUP = 32
FROZEN = 15  # a rate at which no chance moves
CHANCES = 14 * 1024, 5 * 1024  # of a 0, after a 0 and after a 1


class Flags:
    """`alone[row + 1, column + 1]` is a unit's. Row and column -1 are the DSTr's border."""

    def __init__(self, header: Header) -> None:
        self.side = 2 * M if header.colour == "4:2:0" else M
        self.first = -1 if header.transform == "dstr" else 0
        shape = -(-header.height // self.side) + 1, -(-header.width // self.side) + 1
        self.alone = np.zeros(shape, int)
        self.keyed = bool(header.key)
        self.restart()

    def restart(self) -> None:
        """A run of tiles relies on no flag from before it."""
        self._group = (-2, 0)

    def unit(self, tile: Tile) -> tuple[int, int]:
        span = 1 if tile.plane else self.side // M
        return tile.row // span, tile.column // span

    def write(self, sink: RangeEncoder, row: int, column: int) -> None:
        if (flags := self._due(row, column)).size:
            sink.bit([CHANCES[0]], 0, int(flags.any()), FROZEN)
            for n, flag in enumerate(flags if flags.any() else ()):
                sink.bit([CHANCES[flags[n - 1] if n else 0]], 0, flag, FROZEN)

    def read(self, source: RangeDecoder, row: int, column: int) -> None:
        if (flags := self._due(row, column)).size and source.bit([CHANCES[0]], 0, FROZEN):
            for n in range(flags.size):
                flags[n] = source.bit([CHANCES[flags[n - 1] if n else 0]], 0, FROZEN)

    def _due(self, row: int, column: int) -> np.ndarray:
        """The flags from this unit to the end of its group; none if coded, or with no key."""
        group = row, (column - self.first) // GROUP
        stop = (
            self.first + (group[1] + 1) * GROUP if self.keyed and group != self._group else column
        )
        self._group = group
        return self.alone[row + 1, column + 1 : stop + 1]
