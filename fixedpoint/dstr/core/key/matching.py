"""Find the shift, the gain and the offset that lay a key over a picture, from sums of both."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.key.match import MOST_SHIFT, Match
from dstr.kernels.key.difference import profile_row
from dstr.runtime import int32s

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.runtime import Int32s, Table

_MOST_BLOCKS = 400
_FEWEST = 12  # blocks or lines from which anything is concluded


class Profile:
    """A picture's mean brightness in Q4: of each row, each column and each whole block."""

    def __init__(self, row: Callable[[int], Table], width: int, height: int, depth: int) -> None:
        bits = 2
        while ((width >> bits) + 1) * ((height >> bits) + 1) > _MOST_BLOCKS and bits < 10:
            bits += 1
        across, down = width >> bits, height >> bits
        self.rows, self.columns = int32s(height), int32s(width)
        self.blocks = blocks = int32s((across + 1) * (down + 1))
        for y in range(height):
            first = (y >> bits) * (across + 1)
            total = profile_row(self.columns, blocks, first, bits, row(y), width, depth)
            self.rows[y] = total * 16 // width
        for x in range(width):
            self.columns[x] = self.columns[x] * 16 // height
        self.count = across * down
        for n in range(self.count):
            blocks[n] = blocks[n + n // across] >> 2 * bits - 4


def find_match(picture: Profile, key: Profile, x: int, y: int) -> Match:
    """The key's profile is of its part from (x, y)."""
    gain_q7, offset = _lighting(picture.blocks, key.blocks, key.count)
    x += _shift(picture.columns, key.columns, gain_q7)
    return Match(x, y + _shift(picture.rows, key.rows, gain_q7), gain_q7, offset)


def _shift(picture: Int32s, key: Int32s, gain_q7: int) -> int:
    """Slopes are compared, since they ignore the light. Things that moved count little."""
    count = len(key) - 2 * MOST_SHIFT - 2
    if count < _FEWEST:
        return 0
    least = best = -1
    for tried in range(2 * MOST_SHIFT + 1):
        shift = (tried + 1) >> 1 if tried & 1 else -(tried >> 1)
        miss = 0
        for n in range(MOST_SHIFT, MOST_SHIFT + count):
            slope = (key[n + shift + 2] - key[n + shift]) * gain_q7 >> 7
            miss += abs(picture[n + 2] - picture[n] - slope)
        if not tried:
            least, best = miss - (miss >> 3), 0  # a shift must be clearly better than none
        elif miss < least:
            least, best = miss, shift
    return best


def _lighting(picture: Int32s, key: Int32s, count: int) -> tuple[int, int]:
    """Match the two's means and spreads, over fewer and fewer of the blocks that disagree."""
    gain_q7, offset_q4, limit = 128, 0, 1 << 14
    agrees = bytearray(count)
    for _ in range(6):
        used = mean = key_mean = spread = key_spread = miss = 0
        for n in range(count):
            agrees[n] = abs(picture[n] - (key[n] * gain_q7 >> 7) - offset_q4) <= limit
            used += agrees[n]
            mean += picture[n] * agrees[n]
            key_mean += key[n] * agrees[n]
        if used < _FEWEST:
            break
        mean, key_mean = mean // used, key_mean // used
        for n in range(count):
            spread += abs(picture[n] - mean) * agrees[n]
            key_spread += abs(key[n] - key_mean) * agrees[n]
        # A flat scene tells nothing of the gain, so both spreads get a level more.
        key_spread += 16 * used
        gain_q7 = min((((spread + 16 * used) << 7) + (key_spread >> 1)) // key_spread, 255)
        offset_q4 = mean - (key_mean * gain_q7 >> 7)
        for n in range(count):
            miss += abs(picture[n] - (key[n] * gain_q7 >> 7) - offset_q4) * agrees[n]
        limit = 2 * miss // used + 8
    better = 0
    for n in range(count):
        miss = abs(picture[n] - (key[n] * gain_q7 >> 7) - offset_q4)
        better += (abs(picture[n] - key[n]) - miss - (miss >> 2)) * agrees[n]
    if better <= 0:  # the key's own noise would explain as much
        return 128, 0
    return gain_q7, min(max((offset_q4 + 8) >> 4, -128), 127)
