"""A trained table set's DATA: three thresholds for each of Y, Cb and Cr, then their statistics."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.errors import DecodeError
from dstr.core.fixed.side_information import read_statistics

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.fixed.plan import Plan

_THRESHOLD_BYTES = 9


def read_trained(plan: Plan, tables: Any) -> list[bytes]:
    """Put the set's statistics in the plan, and return each plane's thresholds."""
    settings = plan.settings
    other_choices = (settings.choices ^ tables.SETTINGS) & 0x7F
    if other_choices or settings.zonal or plan.header.transform != tables.TRANSFORM:
        raise DecodeError(f"the header's settings are not those of table set {tables.NAME.hex()}")
    if len(tables.DATA) != _THRESHOLD_BYTES + 3 * settings.classes * (3 + settings.area):
        raise ValueError(f"table set {tables.NAME.hex()} is damaged; train or export it again")
    read_statistics(plan, tables.DATA, _THRESHOLD_BYTES)
    return [tables.DATA[at : at + 3] for at in range(0, _THRESHOLD_BYTES, 3)]
