"""Teach Numba viper's pointers: any buffer goes in, and every load gives a signed integer.

Numba's own arrays would turn sums of unsigned loads into floats, count references in every
helper, and test each index for a minus sign.
"""

# mypy: allow-untyped-decorators, allow-subclassing-any

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    NativeValue,
    lower_builtin,
    models,
    register_model,
    type_callable,
    unbox,
)

from dstr.jit.language import view


class Pointer(types.Type):
    def __init__(self, bits: int) -> None:
        self.bits = bits
        super().__init__(name=f"ptr{bits}")


@register_model(Pointer)
class _PointerModel(models.PrimitiveModel):
    def __init__(self, manager: Any, pointer: Pointer) -> None:
        super().__init__(manager, pointer, ir.IntType(pointer.bits).as_pointer())


@unbox(Pointer)
def _borrow_buffer(pointer: Pointer, source: Any, unboxer: Any) -> Any:
    builder, python = unboxer.builder, unboxer.pyapi
    buffer = python.alloca_buffer()
    failed = cgutils.is_not_null(builder, python.get_buffer(source, buffer))
    first_field = builder.bitcast(buffer, unboxer.context.get_value_type(pointer).as_pointer())
    return NativeValue(
        builder.load(first_field),  # a Py_buffer starts with its address
        is_error=failed,
        cleanup=lambda: python.release_buffer(buffer),
    )


@type_callable(view)
def _type_view(_: Any) -> Callable[..., Any]:
    return lambda buffer, start: buffer if isinstance(buffer, Pointer) else None


@type_callable(operator.getitem)
def _type_load(_: Any) -> Callable[..., Any]:
    return lambda buffer, index: types.int64 if isinstance(buffer, Pointer) else None


@type_callable(operator.setitem)
def _type_store(_: Any) -> Callable[..., Any]:
    return lambda buffer, index, value: types.none if isinstance(buffer, Pointer) else None


@lower_builtin(view, Pointer, types.Integer)
def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.gep(values[0], [values[1]])


@lower_builtin(operator.getitem, Pointer, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    cell = builder.load(_address(context, builder, signature, values))
    _mark_width(builder, cell, signature.args[0])
    return builder.zext(cell, ir.IntType(64))


@lower_builtin(operator.setitem, Pointer, types.Integer, types.Integer)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    cell = builder.trunc(values[2], ir.IntType(signature.args[0].bits))
    store = builder.store(cell, _address(context, builder, signature, values))
    _mark_width(builder, store, signature.args[0])
    return context.get_dummy_value()


def _mark_width(builder: Any, access: Any, pointer: Pointer) -> None:
    """Buffers of unlike cells never overlap. Knowing it, LLVM keeps more values in registers."""
    node, zero = builder.module.add_metadata, ir.IntType(64)(0)
    kind = node([pointer.name, node(["dstr buffers"]), zero])
    access.set_metadata("tbaa", node([kind, kind, zero]))
