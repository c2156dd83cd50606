"""The body of a file that is to be decoded, and what its length allows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.errors import DecodeError
from dstr.core.reading import is_sealed
from dstr.kernels.checksum import CRC_BYTES
from dstr.kernels.range_coder import LOOKAHEAD, POSITION, start_decoding

if TYPE_CHECKING:
    from dstr.core.header import Header
    from dstr.runtime import Int32s, Table


class Body:
    """It is `data[start:end]`. With `partial`, its length may be anything."""

    def __init__(self, data: Table, header: Header, partial: bool) -> None:
        sealed = is_sealed(data, header)
        if not sealed and not partial:
            raise DecodeError(
                "the file is truncated or damaged: its checksum does not match; "
                "partial=True gives what did arrive"
            )
        self.data, self.header, self.partial = data, header, partial
        self.start, self.end = header.size(), len(data) - CRC_BYTES * sealed
        self.known = self.end + LOOKAHEAD * sealed  # the zeros after a whole stream are part of it

    def open(self, coder: Int32s) -> None:
        self.coder = coder
        start_decoding(coder, self.data, self.start, self.end)

    def check_within(self) -> None:
        self.require(self.coder[POSITION] <= self.known)

    def check_ended(self) -> None:
        self.require(self.coder[POSITION] == self.known)

    def require(self, right_length: bool) -> None:
        if not right_length and not self.partial:
            width, height = self.header.width, self.header.height
            raise DecodeError(f"the file's length does not suit {width}x{height} pixels")
