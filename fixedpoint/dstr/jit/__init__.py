"""The kernel language: a subset of Python that Numba, viper and plain bytecode run alike.

- Values are integers within 31 signed bits, the most that bytecode holds without allocating.
- Buffers are flat and hold no negative value, since viper's loads do not extend the sign alike
  on every processor. Store signed values with a bias. A stored value must fit its cell.
- Statements: assignment, `if`, `while`, `for` over `range` (constant step) or `unrolled`,
  `break`, `continue`, `return`.
- Operators: `+ - * << >> & | ^`, comparisons, `and`, `or`, `not`, and `min`, `max` and `abs`.
  No division: a Cortex-M0+ has none. A comparison used as a number is written `int(a < b)`.
- Globals are integers, or tuples of them under a constant index. Tables come as arguments.
- A `@kernel` is called from Python and returns an integer or nothing. It calls only `@inline`
  helpers, which return from their last statement, or from the branches of a last `if`.
- Viper keeps a kernel's first two parameters in registers. Name the second `register` and pass
  it 0, and the generator lends it to whichever integer is busiest.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Generic, ParamSpec, TypeAlias, TypeVar, cast

Table: TypeAlias = bytes | bytearray | memoryview  # bytes that the kernel only reads
Bytes: TypeAlias = bytearray | memoryview
if TYPE_CHECKING:
    Uint16s: TypeAlias = array[int]
    Int32s: TypeAlias = array[int]
else:
    Uint16s = Annotated[array, "H"]
    Int32s = Annotated[array, "i"]

_CELL_BITS = {Table: 8, Bytes: 8, Uint16s: 16, Int32s: 32}

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., Any])
Buffer = TypeVar("Buffer")
Backend: TypeAlias = Callable[["Kernel[..., Any]", tuple[Any, ...]], Any]

HELPERS: list[Callable[..., Any]] = []
_backend: ContextVar[Backend | None] = ContextVar("backend", default=None)


class Kernel(Generic[Arguments, Result]):
    """A kernel, compiled on its first call. As on a board, nothing checks its buffers' bounds."""

    def __init__(self, function: Callable[Arguments, Result]) -> None:
        self.function = function
        self.name = function.__name__
        self.__doc__ = function.__doc__
        # For each parameter, the bits in a cell of its buffer, or 0 for an integer.
        self.parameters = {
            name: 0 if annotation is int else _CELL_BITS[annotation]
            for name, annotation in function.__annotations__.items()
            if name != "return"
        }

    @cached_property
    def compiled(self) -> Callable[..., Any]:
        from dstr.jit.compiler import compile_kernel  # importing Numba takes 0.4 s

        return compile_kernel(self)

    def __call__(self, *arguments: Arguments.args, **_: Arguments.kwargs) -> Result:
        backend = _backend.get()
        return cast(Result, backend(self, arguments) if backend else self.compiled(*arguments))


def kernel(function: Callable[Arguments, Result]) -> Kernel[Arguments, Result]:
    """Mark an entry point. Its name, unique in the package, is also its device module's."""
    return Kernel(function)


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


@contextmanager
def running_kernels_on(backend: Backend) -> Iterator[None]:
    """Send this thread's kernel calls to `backend(kernel, arguments)` and not to Numba."""
    token = _backend.set(backend)
    try:
        yield
    finally:
        _backend.reset(token)
