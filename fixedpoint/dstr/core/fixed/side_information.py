"""What comes between the header and the codes: statistics, classes, and their checksum."""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING

from dstr.core.errors import DecodeError
from dstr.kernels.checksum import CRC_BYTES, CRC_START, crc24
from dstr.kernels.fixed.layout import CENTRE, GROUP_CELLS, SPAN

if TYPE_CHECKING:
    from dstr.core.fixed.plan import Plan
    from dstr.runtime import Bytes, Table

_DAMAGED = "the side information is damaged: "


def write_side(plan: Plan, out: Bytes) -> None:
    """Into the room that `out` has for it, after the header."""
    at = start = plan.header.size()
    if plan.sends_statistics:
        struct.pack_into(">H", out, at, plan.extra)
        at += 2
        for number in range(plan.count):
            span = plan.groups[number * GROUP_CELLS + SPAN]
            struct.pack_into(">HB", out, at, plan.groups[number * GROUP_CELLS + CENTRE], span - 1)
            at += 3
            for k in range(span):
                out[at + k] = plan.scales[number * plan.settings.area + k]
            at += span
    if plan.settings.classes > 1:
        out[at : at + len(plan.class_map)] = plan.class_map
        at += len(plan.class_map)
    if at > start:
        out[at : at + CRC_BYTES] = crc24(CRC_START, start, out, at).to_bytes(CRC_BYTES, "big")


def read_side(plan: Plan, data: Table) -> int:
    """Fill in the plan, and return where the codes start. Past the end of `data`, it is cut."""
    at = start = plan.header.size()
    if plan.sends_statistics:
        plan.extra = int.from_bytes(data[at : at + 2], "big")
        at = read_statistics(plan, data, at + 2)
    if plan.settings.classes > 1:
        end = at + len(plan.class_map)
        if end <= len(data):
            plan.class_map[:] = memoryview(data)[at:end]
        at = end
    if at > start:
        at += CRC_BYTES
        if at <= len(data) and crc24(CRC_START, start, data, at):
            raise DecodeError(_DAMAGED + "its checksum does not match")
    return at


def read_statistics(plan: Plan, data: Table, at: int) -> int:
    """Read each group's centre and scales, and return where they end."""
    area = plan.settings.area
    for number in range(plan.count):
        if at + 3 > len(data):
            return at + 3
        centre, last = struct.unpack_from(">HB", data, at)
        if last >= area:
            raise DecodeError(_DAMAGED + f"it claims {last + 1} scales of {area}")
        plan.groups[number * GROUP_CELLS + CENTRE] = centre
        at += 3
        for k in range(min(last + 1, len(data) - at)):
            plan.scales[number * area + k] = data[at + k]
        at += last + 1
    return at
