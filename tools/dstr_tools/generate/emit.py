"""Write a flattened kernel as MicroPython source: viper, or plain bytecode."""

import ast
import copy
import inspect
import re
import textwrap
from typing import TypeVar

from dstr_tools.generate import fold
from dstr_tools.generate.flatten import Flat
from dstr_tools.generate.register import REGISTER, lend_register

Node = TypeVar("Node", bound=ast.AST)


def viper(flat: Flat) -> str:
    """Views become pointers. The function reads no global, so its machine code stands alone."""
    body = _lowered(flat, _Pointers(flat))
    if REGISTER in flat.kernel.parameters:
        lend_register(body, set(flat.buffers))
    if not _returns_integer(flat):
        body.append(ast.Return(ast.Constant(None)))
    annotations = {bits: f"ptr{bits}" if bits else "int" for bits in (0, 8, 16, 32)}
    function = _function(flat, body, annotations, "object")  # viper refuses `-> None`
    return f"import micropython\n\n\n@micropython.viper\n{function}"


def plain(flat: Flat) -> str:
    """Views become offsets into their buffers, since a memoryview would be allocated."""
    annotations = {0: "int", 8: '"Bytes"', 16: '"Uint16s"', 32: '"Int32s"'}
    used = {annotations[bits].strip('"') for bits in flat.kernel.parameters.values() if bits}
    return (
        "from micropython import const\n\nTYPE_CHECKING = const(False)\n"
        f"if TYPE_CHECKING:\n    from udstr.runtime import {', '.join(sorted(used))}\n\n\n"
        + _function(flat, _lowered(flat, _Offsets(flat)), annotations, "None")
    )


def _lowered(flat: Flat, lowering: ast.NodeTransformer) -> list[ast.stmt]:
    return [_FillEmptyBlocks().visit(lowering.visit(_unshared(node))) for node in flat.body]


def _returns_integer(flat: Flat) -> bool:
    return flat.kernel.function.__annotations__["return"] is int


def _function(flat: Flat, body: list[ast.stmt], annotations: dict[int, str], nothing: str) -> str:
    kernel = flat.kernel
    parameters = ", ".join(f"{name}: {annotations[n]}" for name, n in kernel.parameters.items())
    text = "\n".join(map(ast.unparse, body))
    text = re.sub(r"^( *)'(\w+)'$", r"\1# \2", text, flags=re.MULTILINE)  # an inlined helper
    text = text.replace(" # type: ", "  # ")  # the variable that the register stands for
    if summary := inspect.getdoc(kernel.function):
        text = f'"""{summary.splitlines()[0]}"""\n{text}'
    result = "int" if _returns_integer(flat) else nothing
    return f"def {kernel.name}({parameters}) -> {result}:\n{textwrap.indent(text, '    ')}\n"


def _unshared(node: Node) -> Node:
    """A copy in which no node has two parents, so that a transformer meets each once."""
    twin = copy.copy(node)
    for name, value in ast.iter_fields(node):
        if isinstance(value, ast.AST):
            setattr(twin, name, _unshared(value))
        elif isinstance(value, list):
            setattr(twin, name, [_unshared(item) for item in value])
    return twin


def _call(name: str, argument: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name), [argument], [])


class _FillEmptyBlocks(ast.NodeTransformer):
    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        if isinstance(node, ast.If | ast.For | ast.While):
            if all(isinstance(statement, ast.Expr) for statement in node.body):
                node.body.append(ast.Pass())
            if all(isinstance(statement, ast.Expr) for statement in node.orelse):
                node.orelse = []
        return node


class _Pointers(ast.NodeTransformer):
    def __init__(self, flat: Flat) -> None:
        self.flat = flat

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        """A wide constant takes two instructions, and a pending left operand is spilled."""
        self.generic_visit(node)
        factor = fold.value_of(node.right)
        if isinstance(node.op, ast.Mult) and factor and factor > 255 and factor.bit_count() == 1:
            return ast.BinOp(node.left, ast.LShift(), ast.Constant(factor.bit_length() - 1))
        commutes = isinstance(node.op, ast.Add | ast.Mult | ast.BitAnd | ast.BitOr | ast.BitXor)
        if commutes and isinstance(node.right, ast.BinOp) and not isinstance(node.left, ast.BinOp):
            return ast.BinOp(node.right, node.op, node.left)
        return node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        """Viper negates a variable in place if it lives in a register, so it never gets to."""
        self.generic_visit(node)
        if isinstance(node.op, ast.USub):
            return ast.BinOp(ast.Constant(0), ast.Sub(), node.operand)
        if isinstance(node.op, ast.Invert):
            return ast.BinOp(node.operand, ast.BitXor(), ast.Constant(-1))
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.Call(ast.Name("view"), [ast.Name(name) as base, start]):
                bits = self.flat.bits(name)
                distance = fold.binary(start, ast.Mult(), ast.Constant(bits // 8))
                return _call(f"ptr{bits}", fold.binary(distance, ast.Add(), _call("int", base)))
        return node


class _Offsets(ast.NodeTransformer):
    def __init__(self, flat: Flat) -> None:
        self.buffers = flat.buffers

    def offset(self, name: str, start: ast.expr) -> ast.expr:
        is_view = self.buffers[name] != name
        return fold.binary(ast.Name(name), ast.Add(), start) if is_view else start

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        match node.value:
            case ast.Name(name) if name in self.buffers:
                node.value = self.offset(name, ast.Constant(0))
            case ast.Call(ast.Name("view"), [ast.Name(name), start]):
                node.value = self.offset(name, start)
        return self.generic_visit(node)

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        assert isinstance(node.value, ast.Name)
        name = node.value.id
        return ast.Subscript(
            ast.Name(self.buffers[name]), self.offset(name, self.visit(node.slice))
        )
