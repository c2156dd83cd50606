"""A tile's levels as bits: the scan's length, the levels from last to first, then (0, 0)."""

from typing import Protocol

from dstr_reference.compact import contexts
from dstr_reference.compact.contexts import (
    ESCAPE_LIMIT,
    MAGNITUDE_LIMIT,
    MISS_LIMIT,
    ORDER_LIMIT,
    RATE,
    SECOND_BIT,
)
from dstr_reference.compact.tiles import M, Tile
from dstr_reference.compact.tunings import tuning_of
from dstr_reference.container import Header
from dstr_reference.range_coder import RangeDecoder


class BitSink(Protocol):
    def bit(self, model: list[int], context: int, bit: int, rate: int) -> None: ...
    def raw(self, value: int, count: int) -> None: ...


class _TileCoder:
    """What writer and reader both know: two models, and the tiles so far."""

    def __init__(self, priors: list[list[int]], header: Header) -> None:
        self.models = [list(model) for model in priors]  # luma, chroma
        self.header = header
        self.known: dict[Tile, list[int]] = {}

    def order_contexts(self, tile: Tile) -> int:
        around = (other for other in (tile.moved(0, -1), tile.moved(-1, 0)) if other in self.known)
        counts = [sum(self.known[other][at] != 0 for at in other.scan) for other in around]
        return contexts.order_contexts(counts, tile.row < 0 or tile.column < 0)

    def predict_mean(self, tile: Tile, levels: list[int], order: int) -> tuple[int, int, int]:
        """For level (0, 0): a guess, the first context for its miss, and how many there are."""
        left, up, diagonal = (
            self.known.get(tile.moved(*to)) for to in ((0, -1), (-1, 0), (-1, -1))
        )
        if self.header.transform == "dstr":
            guess, spread = contexts.predict_corner(left, up, diagonal)
        else:
            shares = tuning_of(self.header, tile.plane).side_shares
            guess, spread = contexts.predict_level(left, up, levels, shares)
        return guess, *contexts.miss_contexts(order, spread, alone=not (left or up))


class TileWriter(_TileCoder):
    def __init__(self, priors: list[list[int]], header: Header, sink: BitSink) -> None:
        super().__init__(priors, header)
        self.sink = sink

    def write(self, tile: Tile, levels: list[int]) -> None:
        sink, model, scan = self.sink, self.models[tile.plane > 0], tile.scan
        length = max((n + 1 for n, position in enumerate(scan) if levels[position]), default=0)
        order = length.bit_length()
        self.unary(model, self.order_contexts(tile), 6, ORDER_LIMIT, order)
        if order > 1:
            sink.bit(model, SECOND_BIT + order - 2, length >> (order - 2) & 1, RATE)
            sink.raw(length, order - 2)

        for position in reversed(scan[:length]):
            level, heat = levels[position], contexts.heat(levels, position)
            if position != scan[length - 1]:
                sink.bit(model, contexts.significance_context(position, heat), level != 0, RATE)
            if level:
                first = contexts.magnitude_contexts(position, heat)
                self.unary(model, first, 2, MAGNITUDE_LIMIT, abs(level) - 1)
                if (escape := abs(level) - MAGNITUDE_LIMIT) > 0:  # Elias's gamma code
                    sink.raw(escape, 2 * escape.bit_length() - 1)
                sink.raw(level < 0, 1)

        guess, first, count = self.predict_mean(tile, levels, order)
        miss = levels[0] - guess
        self.unary(model, first, count, MISS_LIMIT, miss.bit_length())
        sink.raw(2 * abs(miss) + (miss < 0), miss.bit_length())  # without its leading 1
        self.known[tile] = levels

    def unary(self, model: list[int], first: int, count: int, limit: int, value: int) -> None:
        """Ones, then a 0 unless `limit` is reached. The last context serves all later bits."""
        for n in range(min(value + 1, limit)):
            self.sink.bit(model, first + min(n, count - 1), value > n, RATE)


class TileReader(_TileCoder):
    def __init__(self, priors: list[list[int]], header: Header, source: RangeDecoder) -> None:
        super().__init__(priors, header)
        self.source = source

    def read(self, tile: Tile) -> list[int]:
        source, model, scan = self.source, self.models[tile.plane > 0], tile.scan
        length = order = self.unary(model, self.order_contexts(tile), 6, ORDER_LIMIT)
        if order > 1:
            leading = 2 + source.bit(model, SECOND_BIT + order - 2, RATE)
            length = leading << (order - 2) | source.raw(order - 2)

        levels = [0] * M * M
        for n, position in enumerate(reversed(scan[:length])):
            heat = contexts.heat(levels, position)
            if not n or source.bit(model, contexts.significance_context(position, heat), RATE):
                first = contexts.magnitude_contexts(position, heat)
                size = 1 + self.unary(model, first, 2, MAGNITUDE_LIMIT)
                if size > MAGNITUDE_LIMIT:
                    size = MAGNITUDE_LIMIT + self.gamma()
                levels[position] = -size if source.raw(1) else size

        levels[0], first, count = self.predict_mean(tile, levels, order)
        if bits := self.unary(model, first, count, MISS_LIMIT):
            size, negative = divmod(1 << bits | source.raw(bits), 2)
            levels[0] += -size if negative else size
        self.known[tile] = levels
        return levels

    def unary(self, model: list[int], first: int, count: int, limit: int) -> int:
        value = 0
        while value < limit and self.source.bit(model, first + min(value, count - 1), RATE):
            value += 1
        return value

    def gamma(self) -> int:
        zeros = 0
        while zeros < ESCAPE_LIMIT and not self.source.raw(1):
            zeros += 1
        return 1 << zeros | self.source.raw(zeros)
