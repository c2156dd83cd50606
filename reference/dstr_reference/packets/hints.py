"""Hints: the rough means of the luma edges that a DSTr run borrows from the tiles before it."""

from collections.abc import Iterable, Iterator

from dstr_reference.compact.tiles import Tile
from dstr_reference.packets.layout import Slots
from dstr_reference.range_coder import RangeDecoder, RangeEncoder

FROZEN = 15  # a rate at which no chance moves
NO_HINT, NO_MORE_HINTS = 14 * 1024, 256  # chances of a 0


def hint_step(step: int) -> float:
    return max(5 * step // 16, 128) / 16


def hinted_tiles(slots: Slots, first: int, rows: int, columns: int) -> Iterator[Tile]:
    """The tiles whose bottom edges the hints are of: leftwards, then along the row above."""
    row, column = slots.unit(first)
    y, x = slots.span * (row + 1) - 1, slots.span * column
    while True:
        y, x = (y, x - 1) if x > 0 else (y - slots.span, columns - 1)
        if y < -1:
            return
        yield Tile(0, min(y, rows - 1), x)


def write_hints(sink: RangeEncoder, levels: Iterable[int]) -> None:
    chance, level_before, size_before = NO_HINT, 0, 0
    for level in levels:
        sink.bit([chance], 0, 1, FROZEN)
        size = abs(level - level_before)
        for n in range(size + 1):
            sink.bit([_size_chance(n, size_before)], 0, n < size, FROZEN)
        sink.raw(level < level_before, size > 0)
        chance, level_before, size_before = NO_MORE_HINTS, level, size
    sink.bit([chance], 0, 0, FROZEN)


def read_hints(source: RangeDecoder) -> list[int]:
    levels, size_before = [0], 0
    while source.bit([NO_MORE_HINTS if levels[1:] else NO_HINT], 0, FROZEN):
        size = 0
        while source.bit([_size_chance(size, size_before)], 0, FROZEN):
            size += 1
        levels.append(levels[-1] + (-size if source.raw(size > 0) else size))
        size_before = size
    return levels[1:]


def _size_chance(n: int, size_before: int) -> int:
    return 1024 * (12 - (3 if n else 4) * min(size_before, 2))
