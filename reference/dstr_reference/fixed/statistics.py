"""What a decoder must know of a group, which is one class of one plane."""

from dataclasses import dataclass

import numpy as np

from dstr_reference.arrays import FloatArray, IntArray, nearest
from dstr_reference.container import DecodeError
from dstr_reference.fixed.transforms import LIMIT

UNIT = 1 / 64  # of a stored centre, and the width that scale 0 stands for


@dataclass(frozen=True)
class Statistics:
    """The DC's centre; in zig-zag order, the scales of its range and of the others' deviations."""

    centre: float
    scales: IntArray

    @property
    def widths(self) -> FloatArray:
        return np.asarray(UNIT * 2 ** (self.scales / 16))

    @classmethod
    def of_moments(cls, lowest: float, highest: float, variances: FloatArray) -> "Statistics":
        scales = nearest(8 * np.log2(np.maximum(variances / UNIT**2, 1)))
        scales[0] = np.ceil(16 * np.log2(max((highest - lowest) / UNIT, 1)))
        return cls(round((lowest + highest) / 2 / UNIT) * UNIT, scales)

    @classmethod
    def of_tiles(cls, tiles: FloatArray) -> "Statistics":
        if not len(tiles):
            return cls(0, np.zeros(tiles.shape[1], np.int64))
        return cls.of_moments(tiles[:, 0].min(), tiles[:, 0].max(), np.mean(tiles**2, axis=0))

    def write(self, count: int) -> bytes:
        """With the first `count` scales; the rest will read as 0."""
        centre = round((self.centre + LIMIT) / UNIT).to_bytes(2, "big")
        return centre + bytes([count - 1, *self.scales[:count]])


def read_statistics(data: bytes, at: int, groups: int, area: int) -> tuple[list[Statistics], int]:
    """Each group's, and where they end. Past the end of `data` they are nonsense."""
    found = []
    for _ in range(groups):
        high, low, last, *scales = data[at : at + 3 + area].ljust(3 + area, b"\0")
        if last >= area:
            raise DecodeError(f"the side information is damaged: it claims {last + 1} scales")
        sent = np.where(np.arange(area) <= last, scales, 0)
        found.append(Statistics((256 * high + low) * UNIT - LIMIT, sent))
        at += 4 + last
    return found, at
