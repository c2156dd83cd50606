"""The smaller picture that is coded, as a source that reads from the whole one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.sources.strips import Strips
from dstr.kernels.formats import GRAY16, RGB888, YUYV
from dstr.runtime import int32s

if TYPE_CHECKING:
    from dstr.core.frame import Frame


def reduce(source: Frame, sampling: str) -> Frame:
    width = (source.width + 1) // 2
    format = RGB888 if source.format >= YUYV and width & 1 else source.format  # YUYV holds pairs
    if sampling == "half":
        return Halved(source, width, format)
    return Alternate(source, width, format, int(sampling == "zigzag"))


class Halved(Strips):
    def __init__(self, source: Frame, width: int, format: int) -> None:
        from dstr.kernels.sampling.halve import REACH, accumulate_row, halve_row
        from dstr.tables.sampling import LOW_PASS_Q12

        super().__init__(width, (source.height + 1) // 2, format)
        self.source, self.taps = source, LOW_PASS_Q12
        self.accumulate, self.halve = accumulate_row, halve_row
        self.line = int32s((source.width + 2 * REACH) * (3 if format > GRAY16 else 1))
        source.reserve(2 * REACH + 1)

    def produce(self, at: int, y: int) -> None:
        source, reach = self.source, len(self.taps) - 1
        format, width, last = source.format, source.width, source.height - 1
        source.fetch(max(2 * y - reach, 0), min(2 * y + reach, last) + 1)
        for n in range(-reach, reach + 1):
            tap = self.taps[abs(n)]
            if tap:
                start = (min(max(2 * y + n, 0), last) - source.top) * source.stride
                self.accumulate(
                    self.line, source.pixels, start, format, width, tap, int(n == -reach)
                )
        self.halve(self.line, format, width, self.pixels, at, self.format)


class Alternate(Strips):
    def __init__(self, source: Frame, width: int, format: int, zigzag: int) -> None:
        from dstr.kernels.sampling.alternate import keep_alternate

        super().__init__(width, source.height, format)
        self.source, self.zigzag, self.keep = source, zigzag, keep_alternate
        source.reserve(1)

    def produce(self, at: int, y: int) -> None:
        source = self.source
        source.fetch(y, y + 1)
        self.keep(
            source.pixels, (y - source.top) * source.stride, source.format, source.width,
            y & self.zigzag, self.pixels, at, self.format,
        )  # fmt: skip
