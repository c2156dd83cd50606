"""The header's settings, and the order of strips and bands."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dstr_reference.arrays import FloatArray
from dstr_reference.container import DecodeError, Header
from dstr_reference.subband.banks import BANKS
from dstr_reference.subband.lifting import LOW, band
from dstr_reference.subband.quantizer import COARSEST, band_step, step_factor

# The samples that a lossless file restores, by their code.
GREY, GREY16, RGB, RGB565, YUYV = 0, 1, 2, 4, 6
SAMPLES = {"grey": (GREY,), "grey16": (GREY16,), "4:4:4": (RGB, RGB565, YUYV), "4:2:0": ()}


@dataclass(frozen=True)
class Settings:
    lossless: bool
    levels: int
    flag: bool  # perceptual weights; or if lossless, that the samples are stored as they are
    code: int  # of the step; or if lossless, of the samples

    def pack(self) -> int:
        return self.lossless << 15 | (self.levels - 1) << 13 | self.flag << 12 | self.code

    @classmethod
    def read(cls, header: Header) -> "Settings":
        word = header.settings
        settings = cls(bool(word >> 15), word // 2**13 % 4 + 1, bool(word & 2**12), word % 2**12)
        if settings.lossless:
            valid = settings.code in SAMPLES[header.colour] and header.sampling == "full"
            valid &= header.transform != "9/7" and not (settings.code == YUYV and header.width % 2)
        else:
            valid = settings.code <= COARSEST
        if not valid or header.table_set or header.transform not in BANKS:
            raise DecodeError(f"subband mode has no settings {word:#06x} with this header")
        return settings

    def strips(self, height: int, width: int) -> list[slice]:
        if not self.lossless:
            return [slice(None)]
        rows = 16 * max(160 // width, 1)
        return [slice(top, top + rows) for top in range(0, height, rows)]

    def bands(
        self, header: Header, planes: list[FloatArray], finer: int
    ) -> Iterator[tuple[int, FloatArray, FloatArray]]:
        """Each band's kind, a view of its coefficients, and their steps, from coarse to fine.

        The first `finer` coefficients take the step code before the header's.
        """
        for level in range(self.levels, 0, -1):
            for kind in range(LOW + (level < self.levels), 4):
                for n, plane in enumerate(planes):
                    coefficients = band(plane, level, kind)
                    steps = np.ones(coefficients.shape)
                    if not self.lossless:
                        factor = step_factor(header.transform, level, kind, self.flag)
                        halved = n > 0 and header.colour == "4:2:0"
                        steps[:] = band_step(self.code, factor, halved)
                        steps.flat[:finer] = band_step(max(self.code - 1, 0), factor, halved)
                        finer = max(finer - steps.size, 0)
                    yield kind, coefficients, steps
