"""A compact file as a source of rows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.decoder import TileDecoder
from dstr.core.sources.strips import Strips

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Table


class DecodedRows(Strips):
    """The file is checked now, and decoded as its rows are fetched, in the shape of `frame`."""

    def __init__(self, data: Table, header: Header, frame: Frame, options: Options) -> None:
        self.tiles = TileDecoder(data, header, frame, options)
        super().__init__(frame.width, frame.height, frame.format, self.tiles.side)
        self.stride = frame.stride

    def rewind(self) -> None:
        self.tiles.rewind()

    def produce(self, at: int, y: int) -> None:
        self.tiles.run(self.pixels, y - at // self.stride, self.tiles.tiles_above(y + self.batch))
