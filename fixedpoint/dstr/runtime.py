"""How the host holds buffers. `udstr.runtime` gives `dstr.core` the same names on a board."""

from array import array

from dstr.jit import Bytes, Int32s, Table, Uint16s

__all__ = ["ON_BOARD", "Bytes", "Int32s", "Table", "Uint16s", "as_bytes", "int32s", "uint16s"]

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
