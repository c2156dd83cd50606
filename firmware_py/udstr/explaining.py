"""The firmware's errors in the caller's terms. It is loaded only when there is one."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


def explain(error: Exception, module: str, arguments: "tuple[Any, ...]") -> Exception:
    if isinstance(error, ImportError):
        return ValueError(f"this board lacks that option: it is host only or not copied ({error})")
    if "executable" in str(error):
        return error
    if "fragments" in module:
        return error
    size = arguments[1:3]
    if module == "udstr.decoder":
        size = tuple(int.from_bytes(bytes(arguments[0][at : at + 2]), "big") for at in (5, 7))
    return MemoryError("the heap is too small for this %sx%s picture" % size)
