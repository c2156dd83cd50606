"""The firmware's errors in the caller's terms. It is loaded only when there is one."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


def explain(error: Exception, arguments: "tuple[Any, ...]") -> Exception:
    if isinstance(error, OverflowError):
        from udstr.diagnosis import overflow

        return overflow(error)
    if isinstance(error, ImportError):
        return ValueError(f"this board lacks that option: it is host only or not copied ({error})")
    if "executable" in str(error) or not isinstance(arguments[-1], (dict, bool)):
        return error
    if len(arguments) > 5:  # a frame, and its size
        size = arguments[1:3]
    else:  # a file
        size = tuple(int.from_bytes(bytes(arguments[0][at : at + 2]), "big") for at in (5, 7))
    return MemoryError("the heap is too small for this %sx%s picture" % size)
