"""How the host holds buffers. `udstr.runtime` gives `dstr.core` the same names on a board."""

from array import array

from dstr.jit import Bytes, Int32s, Table, Uint16s

__all__ = [
    "ON_BOARD",
    "Bytes",
    "Int32s",
    "Table",
    "Uint16s",
    "as_bytes",
    "has_room",
    "int32s",
    "uint16s",
    "writable",
]

ON_BOARD = False


def uint16s(count: int) -> Uint16s:
    return array("H", [0]) * count


def int32s(count: int) -> Int32s:
    return array("i", [0]) * count


def as_bytes(buffer: Table) -> memoryview:
    """Any buffer, indexed by unsigned byte, with no copy."""
    try:
        return memoryview(buffer).cast("B")
    except TypeError:
        raise TypeError(f"expected a buffer of bytes, not {type(buffer).__name__}") from None


def writable(buffer: Table) -> memoryview:
    cells = as_bytes(buffer)
    if cells.readonly:
        raise ValueError("out is read-only; pass a bytearray")
    return cells


def tidy() -> None:
    """A board collects its garbage here."""


def has_room(size: int) -> bool:
    """Whether memory is so plentiful that this much may be taken just to save time."""
    return size < 1 << 30
