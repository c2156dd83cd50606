"""The words that kernels are written with."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias, TypeVar

Table: TypeAlias = bytes | bytearray | memoryview  # bytes that the kernel only reads
Bytes: TypeAlias = bytearray | memoryview
if TYPE_CHECKING:
    Uint16s: TypeAlias = array[int]
    Int32s: TypeAlias = array[int]
else:
    Uint16s = Annotated[array, "H"]
    Int32s = Annotated[array, "i"]

_CELL_BITS = {Table: 8, Bytes: 8, Uint16s: 16, Int32s: 32}

Function = TypeVar("Function", bound=Callable[..., Any])
Buffer = TypeVar("Buffer")

HELPERS: list[Callable[..., Any]] = []


class Definition:
    """A kernel as it is written."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.name = function.__name__
        self.__doc__ = function.__doc__
        # For each parameter, the bits in a cell of its buffer, or 0 for an integer.
        self.parameters = {
            name: 0 if annotation is int else _CELL_BITS[annotation]
            for name, annotation in function.__annotations__.items()
            if name != "return"
        }


def inline(function: Function) -> Function:
    """Mark a helper, which is copied into each caller: a call costs viper 230 instructions."""
    HELPERS.append(function)
    return function


def view(buffer: Buffer, start: int) -> Buffer:
    """The buffer from cell `start` on. Viper reads `row[3]` in 2 instructions, `a[i + 3]` in 7."""
    raise NotImplementedError("view() has a meaning only inside a kernel")


def unrolled(*bounds: int) -> range:
    """A `range` of constants, whose loop is written out in full for the device."""
    return range(*bounds)
