"""A key's file as a source of rows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.decoder import TileDecoder
from dstr.core.compact.rows import DecodedRows
from dstr.core.errors import DecodeError
from dstr.core.header import KEYED
from dstr.core.options import Options
from dstr.core.reading import is_sealed, read_header, target_frame
from dstr.runtime import as_bytes

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from dstr.core.frame import Frame
    from dstr.core.header import Header


class Key:
    """It is checked here, so that an error says which of two files is at fault."""

    def __init__(self, file: Any, tables: Any) -> None:
        self.owner, self.data = file, as_bytes(file)
        try:
            self.header: Header = read_header(self.data)
        except DecodeError as error:
            raise DecodeError(f"key= must be a dstr file's bytes: {error}")
        if self.header.mode != "compact" or self.header.features & KEYED:
            raise ValueError("a key must be a file of compact mode that has no key of its own")
        if not is_sealed(self.data, self.header):
            raise DecodeError("the key is truncated or corrupted: its checksum does not match")
        self.name = bytes(self.data[-3:])  # its checksum
        self.tables = tables

    def rows(self, format: int, again: bool, decode: Callable[..., Frame]) -> Frame:
        """A key with half sampling has no strips, and `decode` makes all of it."""
        options = Options({"tables": self.tables})
        frame = target_frame(self.header, options, format)
        if self.header.sampling != "full":
            return decode(self.data, self.header, frame, options)
        rows = DecodedRows(TileDecoder(self.data, self.header, frame, options))
        rows.reserve(1, again)
        return rows
