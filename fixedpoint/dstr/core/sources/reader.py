"""The bytes of a file or of a buffer, a chunk at a time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.runtime import ON_BOARD, as_bytes

if TYPE_CHECKING:
    from typing import Any

_CHUNK_BYTES = 512 if ON_BOARD else 65536


class Reader:
    """`chunk[at:end]` is unread. A file is anything with `readinto` and `seek(0)`."""

    def __init__(self, data: Any) -> None:
        self.data = data
        self.is_file = hasattr(data, "readinto")
        if self.is_file and not hasattr(data, "seek"):
            raise ValueError("the frame has readinto but no seek; copy it to a file first")
        self.chunk = bytearray(_CHUNK_BYTES) if self.is_file else as_bytes(data)
        self.rewind()

    def rewind(self) -> None:
        self.at = self.end = 0
        if self.is_file:
            self.data.seek(0)
        else:
            self.end = len(self.chunk)

    def refill(self) -> bool:
        """Read the next chunk, which may be short. False, at the end of the data."""
        self.at = self.end = 0
        if self.is_file:
            count = self.data.readinto(self.chunk) or 0
            if not 0 <= count <= len(self.chunk):  # kernels would trust it
                raise ValueError(f"readinto gave {count} for a buffer of {len(self.chunk)} bytes")
            self.end = count
        return self.end > 0
