"""Call a kernel: under Numba, or on the back end that this thread has chosen."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import Any, Generic, ParamSpec, TypeAlias, TypeVar, cast

from dstr.jit.language import Definition

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Backend: TypeAlias = Callable[["Kernel[..., Any]", tuple[Any, ...]], Any]

_backend: ContextVar[Backend | None] = ContextVar("backend", default=None)


class Kernel(Definition, Generic[Arguments, Result]):
    """A kernel, compiled on its first call. As on a board, nothing checks its buffers' bounds."""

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


@contextmanager
def running_kernels_on(backend: Backend) -> Iterator[None]:
    """Send this thread's kernel calls to `backend(kernel, arguments)` and not to Numba."""
    token = _backend.set(backend)
    try:
        yield
    finally:
        _backend.reset(token)
