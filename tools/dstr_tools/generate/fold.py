"""Work out at generation time whatever is constant in an expression."""

import ast
import operator
from collections.abc import Callable
from typing import Any

OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.USub: operator.neg,
    ast.Invert: operator.invert,
    ast.Not: operator.not_,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


def value_of(node: ast.expr) -> Any:
    """A constant's value, or None for anything else."""
    return node.value if isinstance(node, ast.Constant) else None


def binary(left: ast.expr, op: ast.operator, right: ast.expr) -> ast.expr:
    a, b = value_of(left), value_of(right)
    if a is not None and b is not None:
        return ast.Constant(OPERATORS[type(op)](a, b))
    if a is not None and isinstance(op, ast.Add | ast.Mult):
        return binary(right, op, left)
    if b is None:
        return _without_negative_factor(left, op, right)
    if isinstance(op, ast.Add | ast.Sub):
        return _offset(left, b if isinstance(op, ast.Add) else -b)
    if b == 0 and isinstance(op, ast.Mult | ast.BitAnd):
        return right
    if b == (1 if isinstance(op, ast.Mult) else 0):
        return left
    return ast.BinOp(left, op, right)


def _offset(node: ast.expr, amount: int) -> ast.expr:
    """node + amount, merged with a constant that the node already adds."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        earlier = value_of(node.right)
        if earlier is not None:
            amount += OPERATORS[type(node.op)](0, earlier)
            node = node.left
    if not amount:
        return node
    return ast.BinOp(node, ast.Add() if amount > 0 else ast.Sub(), ast.Constant(abs(amount)))


def _without_negative_factor(left: ast.expr, op: ast.operator, right: ast.expr) -> ast.expr:
    """a + b * -3 as a - b * 3: Thumb takes an instruction more to load a negative constant."""
    match op, right:
        case ast.Add() | ast.Sub(), ast.BinOp(term, ast.Mult(), ast.Constant(int(n))) if n < 0:
            opposite = ast.Sub() if isinstance(op, ast.Add) else ast.Add()
            return ast.BinOp(left, opposite, binary(term, ast.Mult(), ast.Constant(-n)))
    return ast.BinOp(left, op, right)


def boolean(op: ast.boolop, values: list[ast.expr]) -> ast.expr:
    """`and` or `or`, as a condition: only its truth is kept."""
    decisive = isinstance(op, ast.Or)
    if any(value_of(v) is not None and bool(value_of(v)) == decisive for v in values):
        return ast.Constant(decisive)
    open_values = [v for v in values if value_of(v) is None]
    if len(open_values) > 1:
        return ast.BoolOp(op, open_values)
    return open_values[0] if open_values else ast.Constant(not decisive)
