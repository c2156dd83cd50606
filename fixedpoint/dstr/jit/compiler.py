"""Compile a kernel with Numba, through a cache that knows all that the kernel depends on."""

# mypy: allow-subclassing-any

import hashlib
import marshal
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import overload, register_jitable

from dstr.jit import pointers
from dstr.jit.language import HELPERS, Definition, unrolled

_OPTIONS = {"_nrt": False, "error_model": "numpy"}  # kernels neither allocate nor raise


def compile_kernel(kernel: Definition) -> Callable[..., Any]:
    """The kernel's machine code, which takes any buffers and releases the GIL."""
    return cast(Callable[..., Any], compile_result(kernel).entry_point)


def compile_result(kernel: Definition) -> Any:
    """Numba's compile result, from the cache if it is there."""
    with global_compiler_lock:
        disk = None
        with suppress(RuntimeError):  # no folder is writable: compile in memory
            disk = _Cache(kernel.function)
        result = disk.load() if disk else None
        if result is None:
            result = compile_afresh(kernel)
            if disk:
                with suppress(Exception):  # a cache that cannot be written only costs time
                    disk.save_overload((), result)
    return result


def compile_afresh(kernel: Definition) -> Any:
    """Numba's compile result, with the types that it inferred."""
    for helper in _dependencies(kernel.function)[0]:
        _register(helper)
    signature = tuple(
        pointers.Pointer(bits) if bits else numba.int64 for bits in kernel.parameters.values()
    )
    # Vectors for straight-line code, such as a transform. Numba has only a global switch for them.
    before, numba.config.SLP_VECTORIZE = numba.config.SLP_VECTORIZE, 1
    try:
        return numba.njit(signature, nogil=True, **_OPTIONS)(kernel.function).overloads[signature]
    finally:
        numba.config.SLP_VECTORIZE = before


class _Cache(FunctionCache):
    """Numba's cache sees only the kernel's own file; this one sees helpers and constants too."""

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        lowering = hashlib.sha256(
            Path(__file__).read_bytes() + Path(pointers.__file__).read_bytes()
        )
        return codegen.magic_tuple(), lowering.hexdigest(), _dependencies(self._py_func)[1]

    def load(self) -> Any:
        # load_overload() would first import all of Numba's library, which no kernel uses.
        context = numba.core.registry.cpu_target.target_context
        try:
            return self._load_overload((), context)
        except Exception:  # cut by a power loss, say: start the index again
            with suppress(OSError):
                self.flush()
            return None


@cache
def _dependencies(function: Callable[..., Any]) -> tuple[frozenset[Any], str]:
    """The helpers that a function reaches, and a digest of its code, theirs and their constants."""
    code = function.__code__
    helpers: set[Any] = set()
    digest = hashlib.sha256(marshal.dumps((code.co_code, code.co_consts, code.co_names), 0))
    for name in code.co_names:
        value = function.__globals__.get(name)
        if isinstance(value, int | tuple):
            digest.update(repr(value).encode())
        elif value in HELPERS:
            reached, helper_digest = _dependencies(value)
            helpers |= {value, *reached}
            digest.update(helper_digest.encode())
    return frozenset(helpers), digest.hexdigest()


@cache
def _register(helper: Callable[..., Any]) -> None:
    register_jitable(forceinline=True, **_OPTIONS)(helper)


overload(unrolled, jit_options={"forceinline": True, **_OPTIONS})(
    lambda *bounds: lambda *bounds: range(*bounds)
)
