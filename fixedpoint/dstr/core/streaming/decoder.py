"""Decode a picture strip by strip, for a display that has the only whole frame."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.decoder import TileDecoder

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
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
    tiles = TileDecoder(data, header, frame, options)
    return _strips(tiles, frame, memoryview(bytearray(tiles.side * frame.stride)))


def _strips(
    tiles: TileDecoder, frame: Frame, strip: memoryview
) -> Iterator[tuple[int, memoryview]]:
    for top in range(0, frame.height, tiles.side):
        tiles.run(strip, top, (top // tiles.side + 1 + tiles.border) * tiles.row_slots)
        rows = frame.height - top
        yield top, strip if rows >= tiles.side else strip[: rows * frame.stride]
