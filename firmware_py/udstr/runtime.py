"""How a board holds buffers and loads kernels. `dstr.runtime` is its twin on the host."""

import gc
import struct
import sys
from array import array

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Table: TypeAlias = bytes | bytearray | memoryview
    Bytes: TypeAlias = bytearray | memoryview
    Uint16s: TypeAlias = array[int]
    Int32s: TypeAlias = array[int]

ON_BOARD = True

# "viper" takes machine code of either kind, and "plain" none. Bits 10 and up of _mpy name the
# processor whose code the firmware loads.
backend = "viper" if getattr(sys.implementation, "_mpy", 0) >> 10 else "plain"
_free = gc.mem_free() if hasattr(gc, "mem_free") else 0  # counting takes long in a large heap
_kernels: "dict[str, Any]" = {}


def uint16s(count: int) -> "Uint16s":
    return _zeros("H", 2, count)


def int32s(count: int) -> "Int32s":
    return _zeros("i", 4, count)


def _zeros(code: str, size: int, count: int) -> "array[int]":
    cells = array(code, range(count))  # a range has a length, so this allocates once
    for at in range(0, count * size - 63, 64):
        struct.pack_into("64s", cells, at, b"")  # it pads with zeros, far faster than a loop
    for n in range(max(count - 32, 0), count):
        cells[n] = 0
    return cells


def tidy() -> None:
    """Collect garbage, so that what comes next fills its gaps and a small heap stays whole."""
    if 0 < _free < 1 << 19:
        gc.collect()


def load_kernel(name: str) -> "Any":
    """The fastest kind that was copied to the board."""
    for kind in ("plain",) if backend == "plain" else ("native", "viper", "plain"):
        if name in _kernels:  # so that no later call looks in flash for a kind that is not there
            break
        tidy()
        try:
            module = __import__("udstr." + kind + "." + name, None, None, (name,))
            _kernels[name] = getattr(module, name)
        except Exception as error:
            if kind == "plain" or not isinstance(error, ImportError):
                from udstr.diagnosis import failed_load

                raise failed_load(name, error)
    return _kernels[name]


def as_bytes(buffer: "Any") -> "Bytes":
    """Any buffer, indexed by unsigned byte, with no copy. The caller keeps `buffer` alive."""
    if isinstance(buffer, (bytes, bytearray)):
        return buffer  # type: ignore[return-value]
    if isinstance(buffer, str):
        raise TypeError("expected a buffer of bytes, not str")
    cells = memoryview(buffer)  # camera drivers give signed bytes, or 16-bit words
    if hasattr(cells, "cast"):  # CircuitPython
        return cells.cast("B")
    try:
        import uctypes
    except ImportError:
        from udstr.diagnosis import unsigned_bytes

        return unsigned_bytes(cells)
    return uctypes.bytearray_at(uctypes.addressof(cells), len(cells) * len(bytes(cells[:1])))


def writable(buffer: "Any") -> "Bytes":
    cells = memoryview(buffer)
    try:
        cells[:1] = cells[:1]  # machine code would write into read-only memory unasked
    except TypeError:
        raise ValueError("out is read-only; pass a bytearray")
    return as_bytes(buffer)


def has_room(size: int) -> bool:
    """Whether memory is so plentiful that this much may be taken just to save time."""
    if not 0 < _free < 1 << 19:
        return size < _free >> 4
    gc.collect()
    return gc.mem_free() > 3 * size + 8192


def text(group: str, number: int, *values: "Any") -> str:
    """An error's words. They are loaded only now, and let go again."""
    texts = __import__("udstr.texts." + group, None, None, ("TEXTS",))
    words = texts.TEXTS[number]
    del sys.modules["udstr.texts." + group], texts.TEXTS
    return words.format(*values) if values else words
