"""What comes between the header and the codes: statistics, classes, and their checksum."""

from dataclasses import dataclass

import numpy as np

from dstr_reference.arrays import IntArray
from dstr_reference.container import DecodeError, Header, checksum
from dstr_reference.fixed.allocation import Coding, allocate, zonal_coding
from dstr_reference.fixed.coder import Tiling
from dstr_reference.fixed.settings import Settings
from dstr_reference.fixed.statistics import Statistics, read_statistics

PLACES = np.array([64, 16, 4, 1])  # of four classes in a byte


@dataclass(frozen=True)
class Plan:
    """All that must be known before a code is read."""

    settings: Settings
    colour: str
    tiling: Tiling
    classes: IntArray  # of each tile
    statistics: list[Statistics]  # of each group; none with a zonal map
    extra: int = 0

    def groups(self) -> IntArray:
        return self.tiling.planes * self.settings.classes + self.classes

    def codings(self) -> list[Coding]:
        if self.settings.zonal:
            return [zonal_coding(self.settings.allocation)] * len(self.tiling.grids)
        return allocate(self.statistics, self.settings, self.colour, self.extra)

    def lengths(self) -> IntArray:
        """Of each code, by tile and zig-zag position."""
        return np.array([coding.bits for coding in self.codings()])[self.groups()]


def write_side(plan: Plan, header: Header) -> bytes:
    data = b""
    if not (header.table_set or plan.settings.zonal):
        data = plan.extra.to_bytes(2, "big")
        for group, coding in zip(plan.statistics, plan.codings(), strict=True):
            data += group.write(1 + np.flatnonzero(coding.bits).max(initial=0))
    if plan.settings.classes > 1:
        for plane in range(len(plan.tiling.grids)):
            classes = plan.classes[plan.tiling.planes == plane]
            data += bytes(list(np.pad(classes, (0, -len(classes) % 4)).reshape(-1, 4) @ PLACES))
    return data and data + checksum(data)


def read_side(
    data: bytes, header: Header, tiling: Tiling, trained: list[Statistics]
) -> tuple[Plan | None, int]:
    """The plan, or None if the file ends inside it, and where the codes start."""
    settings = Settings.read(header.settings)
    groups = len(tiling.grids) * settings.classes
    statistics, extra, at = trained[:groups], 0, header.size
    if not (trained or settings.zonal):
        extra = int.from_bytes(data[at : at + 2], "big")
        statistics, at = read_statistics(data, at + 2, groups, settings.block**2)
    classes = np.zeros_like(tiling.planes)
    for plane, (rows, columns) in enumerate(tiling.grids if settings.classes > 1 else []):
        size = -(-rows * columns // 4)
        packed = np.array(list(data[at : at + size].ljust(size, b"\0")))
        classes[tiling.planes == plane] = (packed[:, None] // PLACES % 4).ravel()[: rows * columns]
        at += size
    if at > header.size:
        at += 3
        if at > len(data):
            return None, at
        if checksum(data[header.size : at - 3]) != data[at - 3 : at]:
            raise DecodeError("the side information is damaged: its checksum does not match")
    return Plan(settings, header.colour, tiling, classes, statistics, extra), at
