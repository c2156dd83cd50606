"""A compact file as a source of rows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.sources.strips import Strips

if TYPE_CHECKING:
    from dstr.core.compact.decoder import TileDecoder


class DecodedRows(Strips):
    """It has the shape of the decoder's frame."""

    def __init__(self, tiles: TileDecoder) -> None:
        frame = tiles.frame
        super().__init__(frame.width, frame.height, frame.format, tiles.side)
        self.tiles, self.stride = tiles, frame.stride

    def rewind(self) -> None:
        self.tiles.rewind()

    def produce(self, at: int, y: int) -> None:
        self.tiles.run(self.pixels, y - at // self.stride, self.tiles.tiles_above(y + self.batch))
