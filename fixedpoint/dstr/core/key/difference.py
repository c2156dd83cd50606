"""A picture less what its key predicts, as a source of rows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.budget import log2_q10
from dstr.core.header import PERCEPTUAL, WIDE
from dstr.core.key.match import Match
from dstr.core.key.matching import Profile, find_match
from dstr.core.key.prediction import Flags, Prediction
from dstr.core.sources.strips import Strips
from dstr.kernels.converting import convert_row
from dstr.kernels.copying import copy_bytes
from dstr.kernels.key.difference import (
    EVEN,
    OUT_OF_RANGE,
    SUM_CELLS,
    compare_row,
    judge_tiles,
    subtract_row,
)
from dstr.kernels.key.flags import put_flags
from dstr.runtime import int32s, tidy

if TYPE_CHECKING:
    from dstr.core.compact.encoder import TileEncoder
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.key.opening import Key
    from dstr.runtime import Bytes

_WORTH_ALONE = 2  # in a verdict's units, for each tile
_COARSE_Q4 = 24 << 4  # the level of a step of 8
_NOISE_Q4 = 32 << 4  # and of 16, which a sensor's noise stays under
_PERCEPTUAL_Q4 = 10 << 4  # such a stream leaves the noise of a step 2.4 times its own


def level_q4(header: Header, step_q6: int) -> int:
    """A tile's level for the step of a plain stream that leaves as much noise as this one."""
    level = (log2_q10(step_q6 << bool(header.features & WIDE)) >> 3) - (48 << 4)
    return level + _PERCEPTUAL_Q4 * (header.features & PERCEPTUAL)


class Difference(Strips):
    """It has the key's format. Its encoder calls `start` for each pass, and `send` as it goes."""

    costly = False  # what is skipped depends on the pass's step
    flags: Flags | None = None

    def __init__(self, source: Frame, key: Frame, x: int, y: int, halved: bool) -> None:
        """The picture lies near (x, y) of the key. `halved` units are of 2×2 tiles."""
        width, height = source.width, source.height
        super().__init__(width, height, key.format)
        self.source, self.halved = source, int(halved)
        source.reserve(1, True)
        self.prediction = prediction = Prediction(key, Match(x, y), width)
        line = bytearray(self.stride)
        prediction.match = find_match(
            Profile(lambda y: self._load(line, 0, y), width, height, prediction.depth),
            Profile(prediction.row, width, height, prediction.depth),
            x,
            y,
        )
        tidy()  # or the profiles would leave holes too small for the strip
        self.columns = columns = (width + 7) >> 3
        self.levels = bytearray(columns * ((height + 7) >> 3))
        # With a margin of units all round, for the corners that the DSTr's flags are at.
        self.pitch = ((columns - 1) >> halved) + 3
        self.verdicts = bytearray(
            bytes((EVEN,)) * (self.pitch * (((height - 1) >> 3 + halved) + 3))
        )
        sums = int32s(columns * SUM_CELLS)
        for y in range(height):
            compare_row(sums, self._load(line, 0, y), prediction.row(y), width, prediction.depth)
            if y & 7 == 7 or y == height - 1:
                judge_tiles(
                    sums, columns, prediction.depth, self.levels, (y >> 3) * columns,
                    self.verdicts, ((y >> 3 + halved) + 1) * self.pitch + 1, self.halved,
                )  # fmt: skip

    def describe(self, header: Header, key: Key) -> None:
        """Settle whether to halve the difference, and write the match into the header."""
        self.key_q4, match = level_q4(key.header, key.header.settings), self.prediction.match
        # A tile has changed if it would be coded at 1.4 times the key's step, and noise would not.
        level, changed, out_of_range = (max(self.key_q4, _NOISE_Q4) >> 4) + 4, 0, 0
        for each in self.levels:
            changed += each >= level
        for each in self.verdicts:
            out_of_range += each >= OUT_OF_RANGE
        # Halving costs every coded tile a little precision, and spares a few the loss of their key.
        match.wide = int(
            self.key_q4 >= _COARSE_Q4
            and out_of_range <= changed < out_of_range << 5 + 2 * self.halved
        )
        match.write(header, key.name, -(-250 * changed // len(self.levels)))

    def start(self, encoder: TileEncoder, step: int) -> None:
        level = level_q4(encoder.header, step)
        # A step that is finer than the key's asks to refine it, so less and less is skipped.
        self.level_q4 = level - 2 * max(self.key_q4 - level - 32, 0)
        self.top = self.height  # the rows that are held were for another step
        if not self.flags:
            self.flags = self._choose_flags(Flags(encoder))

    def send(self, encoder: TileEncoder) -> int:
        """Send the flags that the encoder's next tile needs. Not 0, if they must be taken back."""
        flags = self.flags
        assert flags
        flags.select(encoder.tile())
        encoder.flagged = flags.end
        return put_flags(
            encoder.work, encoder.out, flags.model, flags.alone, flags.first, flags.stop
        )

    def produce(self, at: int, y: int) -> None:
        self._load(self.pixels, at, y)
        # Each row of tiles rounds the level another way, so that the size has no leaps.
        level = self.level_q4 + ((y >> 3) * 7 & 15) >> 4
        subtract_row(
            self.pixels, at, self.prediction.row(y, self.flags), self.width, self.prediction.depth,
            self.levels, (y >> 3) * self.columns, level, self.prediction.match.wide,
        )  # fmt: skip

    def _load(self, target: Bytes, at: int, y: int) -> Bytes:
        source = self.source
        source.fetch(y, y + 1)
        start = (y - source.top) * source.stride
        if source.format == self.format:
            copy_bytes(target, at, source.pixels, start, self.stride)
        else:
            convert_row(target, at, self.format, source.pixels, start, source.format, 0, self.width)
        return target

    def _choose_flags(self, flags: Flags) -> Flags:
        """A DCT unit's flag is for itself, and a DSTr unit's for the four around its corner."""
        around = (0, 1, self.pitch, self.pitch + 1) if flags.border else (0,)
        worth = len(around) * (EVEN + (_WORTH_ALONE << 2 * self.halved))
        for n in range(len(flags.alone)):
            unit, total = n + n // flags.pitch, 0
            for offset in around:
                verdict = self.verdicts[unit + offset]
                total += verdict & ~OUT_OF_RANGE
                if verdict >= OUT_OF_RANGE and not self.prediction.match.wide:
                    total += worth + 1
            flags.alone[n] = total > worth
        for n in range(len(self.levels)):  # where the prediction fades, it is no longer right
            unit = ((n // self.columns >> self.halved) * flags.pitch) + (
                n % self.columns >> self.halved
            )
            lower = unit + flags.pitch
            faded = flags.alone[unit] | flags.alone[unit + 1] | flags.alone[lower]
            if flags.alone[lower + 1] or (flags.border and faded):
                self.levels[n] = 255
        return flags
