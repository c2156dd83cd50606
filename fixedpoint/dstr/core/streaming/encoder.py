"""Encode rows as the caller hands them in, and hand bytes out as they are ready."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.draining import DrainingEncoder
from dstr.core.encoding import begin
from dstr.core.frame import Frame
from dstr.core.options import Options
from dstr.core.sources.strips import Strips
from dstr.kernels.copying import copy_bytes
from dstr.runtime import as_bytes

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from dstr.runtime import Table


class _HandedRows(Strips):
    """A source that has only `data`: the rows of the latest `write`, which start with `first`."""

    costly = False
    data: Table = b""
    first = pitch = 0

    def produce(self, at: int, y: int) -> None:
        if y >= self.first:  # those before lay above a crop
            copy_bytes(self.pixels, at, self.data, (y - self.first) * self.pitch, self.stride)


class RowEncoder:
    """It holds a strip: the 8 rows of a tile (16 for 4:2:0) and the first row of the next."""

    def __init__(
        self,
        send: Callable[[bytes], Any],
        width: int,
        height: int,
        format: int,
        stride: int | None,
        given: dict[str, Any],
    ) -> None:
        self.source = _HandedRows(width, height, format)
        self.source.pitch = Frame(width, height, format, stride).stride
        options = Options(given)
        self.frame, header = begin(self.source, options)
        if header.mode != "compact" or header.sampling != "full":
            raise ValueError("streaming needs compact mode at full sampling; use encode() instead")
        self.tiles = DrainingEncoder(self.frame, header, options)
        if self.tiles.budget:
            raise ValueError("a byte budget takes several passes; give quality, or encode() a file")
        self.tiles.begin(send)
        self.skipped = given["crop"][1] if given.get("crop") else 0
        self.rows = 0  # taken so far
        self.top = 0  # of the next strip to encode
        self.buffer: object = None
        self.closed = False

    def write(self, rows: Table) -> None:
        source, frame, tiles = self.source, self.frame, self.tiles
        if rows is not self.buffer:  # looking into a camera's buffer anew would leave garbage
            self.buffer, source.data = rows, as_bytes(rows)
        size = len(source.data)
        if 0 < size % source.pitch < source.row_bytes:  # the last row may lack its padding
            raise ValueError(f"{size} bytes are no whole number of {source.pitch}-byte rows")
        total = self.rows + (size + source.pitch - 1) // source.pitch
        if total > source.height:
            raise ValueError(f"{total} rows are more than the {source.height} declared")
        source.first, self.rows = self.rows, total
        here = total - self.skipped
        while self.top < min(here, frame.height):
            stop = min(self.top + tiles.side + 1, frame.height)
            if frame.fetch(self.top, min(stop, here)) < stop:
                break
            self.top += tiles.side
            tiles.drain(tiles.tiles_above(self.top))

    def close(self) -> None:
        """Send the last bytes. Without them the stream is incomplete."""
        if self.rows < self.source.height:
            raise ValueError(f"only {self.rows} of the {self.source.height} rows were written")
        if not self.closed:
            self.closed = True
            self.tiles.finish()
