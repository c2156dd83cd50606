"""A trained table set's DATA: three thresholds for each of Y, Cb and Cr, then their statistics."""

from typing import Any

from dstr_reference.fixed.settings import Settings
from dstr_reference.fixed.statistics import Statistics, read_statistics


def write_trained(thresholds: list[list[int]], groups: list[Statistics]) -> bytes:
    statistics = (group.write(len(group.scales)) for group in groups)
    return b"".join([*map(bytes, thresholds), *statistics])


def read_trained(tables: Any) -> tuple[list[list[int]], list[Statistics]]:
    settings, data = Settings.read(tables.SETTINGS), bytes(tables.DATA)
    thresholds = [list(data[at : at + 3]) for at in (0, 3, 6)]
    return thresholds, read_statistics(data, 9, 3 * settings.classes, settings.block**2)[0]
