"""The buffer that a file is written into: the caller's, or one that is taken once."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.runtime import writable

if TYPE_CHECKING:
    from dstr.core.options import Options
    from dstr.runtime import Bytes

_LEAST = 32  # room for any header


class Output:
    """Coders count the bytes that pass its end, so too small a guess costs one more pass."""

    def __init__(self, options: Options) -> None:
        out = options.given.pop("out", None)
        self.lent = out is not None
        self.buffer: Bytes = writable(out) if self.lent else bytearray()

    def guess(self, size: int) -> Bytes:
        """A buffer of this size, or as near to it as the heap allows."""
        while not self.lent and size > _LEAST:
            try:
                return self.need(size)
            except MemoryError:
                size -= size >> 2
        return self.buffer if len(self.buffer) >= _LEAST else bytearray(_LEAST)

    def need(self, size: int) -> Bytes:
        """A buffer of this size or more. If it is a new one, it is empty."""
        if size > len(self.buffer):
            if self.lent:
                raise ValueError(f"out has {len(self.buffer)} bytes, but the file takes {size}")
            self.buffer = bytearray()  # the old one may have to make room
            self.buffer = bytearray(size)
        return self.buffer

    def file(self, size: int) -> Bytes:
        buffer = self.buffer
        if self.lent:
            return memoryview(buffer)[:size]
        try:
            if len(buffer) - size > size >> 4:
                return buffer[:size]  # cut in place, it would keep all its memory
        except MemoryError:
            pass
        buffer[size:] = b""
        return buffer
