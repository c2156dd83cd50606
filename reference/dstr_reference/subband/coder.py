"""Code a band's indices, each by the activity around it: a running mean of magnitudes."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from dstr_reference.arrays import IntArray
from dstr_reference.range_coder import CERTAIN, RangeDecoder, RangeEncoder
from dstr_reference.subband.lifting import LOW

RATE = 6
ONE = 32  # activities count 32nds
CLASS_STARTS = (2, 3, 5, 8, 12, 17, 24, 34, 48, 68)
ACTIVITY_LIMIT = 96  # from here on, the activity is halved and the bins are doubled
SHIFTS_TOLD_APART = 3
BINS = 8  # that have a context of their own
EVEN_BINS = 6  # after these, each bin is twice as wide as the last
WIDEST_BITS = 26
SIGNS = BINS * (len(CLASS_STARTS) + 1 + 2 * SHIFTS_TOLD_APART)
ROWS = SIGNS + 9 * 4


def starting_chances() -> list[int]:
    """For a magnitude's bins, the odds under a Laplacian with its class's activity as mean."""
    edges = np.array([0, *CLASS_STARTS, ACTIVITY_LIMIT])
    middles = list((edges[:-1] + edges[1:]) / 2 / ONE)
    classes = [(middle, 0) for middle in middles]
    classes += [(m, shift + 1) for shift in range(SHIFTS_TOLD_APART) for m in middles[-2:]]
    chances = []
    for middle, shift in classes:
        mean = middle * 2**shift
        decay = (np.hypot(1, mean) - 1) / mean
        chances.append((1 - decay) / (1 + decay))
        # Real tails are heavier than the Laplacian's, the more so the further out.
        chances += [min(1 - decay**2**shift, 1 - n / 12) for n in range(1, BINS - 1)]
        chances.append(1 / 2)  # the bins that widen
    chances += [1 / 2] * (ROWS - SIGNS) + [7 / 8, 1 / 8]
    return [round(chance * CERTAIN) for chance in chances]


def bins(activity: int) -> Iterator[tuple[int, int]]:
    """The context and the width in bits of each bin in turn. The first holds only zero."""
    shift = (activity // ACTIVITY_LIMIT).bit_length()
    first = BINS * (
        bisect_right(CLASS_STARTS, activity >> shift) + 2 * min(shift, SHIFTS_TOLD_APART)
    )
    yield first, 0
    for n in range(1, WIDEST_BITS - shift + EVEN_BINS + 1):
        yield first + min(n, BINS - 1), shift + max(n - EVEN_BINS, 0)


@dataclass
class History:
    """The last row of a band. It carries over from one strip to the next."""

    activities: list[int] = field(default_factory=list)
    indices: list[int] = field(default_factory=list)


class BandCoder(ABC):
    """What the writer and the reader share: the walk over a band, and the contexts."""

    def __init__(self) -> None:
        self.model = starting_chances()
        self.seed = 16 * ONE

    def walk(self, indices: IntArray, kind: int, history: History) -> None:
        busy = True
        for row in indices if indices.size else ():
            busy = kind == LOW or self.flag(ROWS + busy, bool(row.any()))
            row[:] = self._row(row.tolist(), kind, busy, history)

    def _row(self, row: list[int], kind: int, busy: bool, history: History) -> list[int]:
        above = history.activities + history.activities[-1:]
        recent = above[0] if above else self.seed
        left = corner = 0
        activities = []
        for x, up in enumerate(history.indices or [0] * len(row)):
            activity = (3 * recent + 3 * above[x] + 2 * above[x + 1]) // 8 if above else recent
            if kind == LOW:
                guess, signs = sorted((left, up, left + up - corner))[1], SIGNS
            else:
                guess, signs = 0, SIGNS + 9 * kind + 3 * _side(left) + _side(up)
            row[x] = self.index(row[x], guess, activity, signs) if busy else 0
            left, corner = row[x], up
            seen = min(ONE * min(abs(row[x] - guess), 2**18), 16 * (activity + ONE))
            recent = (activity + seen + 1) // 2
            activities.append(recent)
        if not above:
            self.seed = recent
        history.activities, history.indices = activities, row
        return row

    @abstractmethod
    def flag(self, context: int, bit: bool) -> bool:
        """Write `bit`, or read one in its place."""

    @abstractmethod
    def index(self, index: int, guess: int, activity: int, signs: int) -> int:
        """Write `index`, or read one in its place."""


def _side(index: int) -> int:
    return 0 if index == 0 else 1 if index > 0 else 2


class BandWriter(BandCoder):
    def __init__(self) -> None:
        super().__init__()
        self.encoder = RangeEncoder()

    def flag(self, context: int, bit: bool) -> bool:
        self.encoder.bit(self.model, context, bit, RATE)
        return bit

    def index(self, index: int, guess: int, activity: int, signs: int) -> int:
        rest = abs(index - guess)
        for context, bits in bins(activity):
            if not self.flag(context, rest >= 2**bits):
                break
            rest -= 2**bits
        self.encoder.raw(rest, bits)
        if index != guess:
            self.flag(signs, index < guess)
        return index


class BandReader(BandCoder):
    """Reads until it needs more than the `known` first bytes, and gives zeros from then on."""

    def __init__(self, data: bytes, known: int) -> None:
        super().__init__()
        self.decoder = RangeDecoder(data)
        self.known = known

    @property
    def exhausted(self) -> bool:
        return self.decoder.position > self.known

    def flag(self, context: int, bit: bool) -> bool:
        return bool(self.decoder.bit(self.model, context, RATE))

    def index(self, index: int, guess: int, activity: int, signs: int) -> int:
        magnitude = 0
        for context, bits in bins(activity):
            if self.exhausted or not self.flag(context, False) or bits == WIDEST_BITS:
                break
            magnitude += 2**bits
        magnitude += self.decoder.raw(bits)
        negative = magnitude and self.flag(signs, False)
        return 0 if self.exhausted else guess + (-magnitude if negative else magnitude)
