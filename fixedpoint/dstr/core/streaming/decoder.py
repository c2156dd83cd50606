"""Decode a picture strip by strip, for a display that has the only whole frame."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.decoder import TileDecoder
from dstr.core.compact.rows import DecodedRows
from dstr.core.decoding import keyed_rows

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.core.sources.strips import Strips
    from dstr.runtime import Table


def decode_strips(
    data: Table, header: Header, frame: Frame, options: Options
) -> Iterator[tuple[int, memoryview]]:
    """The file is checked now, and decoded as the strips are taken."""
    if header.mode != "compact" or header.sampling != "full":
        raise ValueError(
            f"strips need compact mode at full sampling, and this file is {header.mode} at "
            f"{header.sampling}; use decode() instead"
        )
    rows: Strips
    if header.key:
        rows = keyed_rows(data, header, frame, options)
    else:
        options.given.pop("key", None)
        rows = DecodedRows(TileDecoder(data, header, frame, options))
    rows.reserve(1)
    return _strips(rows)


def _strips(rows: Strips) -> Iterator[tuple[int, memoryview]]:
    strip = memoryview(rows.pixels)
    for top in range(0, rows.height, rows.batch):
        size = (rows.fetch(top, top + 1) - top) * rows.stride
        yield top, strip if size == len(strip) else strip[:size]
