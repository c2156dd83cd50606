"""Refuse a file that is too short for the size it claims, before its frame takes any memory."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.errors import DecodeError
from dstr.core.frame import Frame
from dstr.core.header import BOUNDED
from dstr.core.options import Options
from dstr.kernels.formats import GRAY

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.header import Header
    from dstr.runtime import Table

# No chance passes 16321 in 16384, trained or adapted, so a decision costs over 1/200 of a bit.
_MOST_DECISIONS_A_BYTE = 1600


def check_length(data: Table, header: Header, given: dict[str, Any]) -> None:
    width, height = header.width, header.height
    if header.sampling != "full":
        width = (width + 1) >> 1
    if header.sampling == "half":
        height = (height + 1) >> 1
    if header.mode == "fixed":  # a flat picture has no codes, so only its plan can tell
        from dstr.core.fixed.decoder import read_plan

        read_plan(data, header, Frame(width, height, GRAY), Options(given))
        return
    if header.mode == "compact":
        decisions = 2 * ((width + 7) >> 3) * ((height + 7) >> 3)  # a tile's length, and its mean
    elif header.features & BOUNDED:
        decisions = width * height
    else:
        from dstr.core.subband.settings import LEVELS_SHIFT

        levels = (header.settings >> LEVELS_SHIFT & 3) + 1
        decisions = width * height >> 2 * levels  # one for each cell of the low band
    if decisions // _MOST_DECISIONS_A_BYTE > len(data) - header.size():
        raise DecodeError(
            f"the file is truncated or damaged: a length of {len(data)} bytes is too short for "
            f"{header.width}x{header.height} pixels; partial=True decodes what is there"
        )
