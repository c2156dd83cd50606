"""Flatten a kernel into one function: helpers inlined, constants folded, loops unrolled.

Anything outside the kernel language is refused here, with its file and line.
"""

import ast
import inspect
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from dstr.jit import HELPERS, Kernel
from dstr_tools.generate import fold
from dstr_tools.generate.fold import OPERATORS, value_of
from dstr_tools.generate.names import Namer, Scope, assignment, definition_of, writes_of

Node = TypeVar("Node", bound=ast.AST)


@dataclass
class Flat:
    """A kernel with no calls left but `view`, `range` and `int`. A bare string is a comment."""

    kernel: Kernel[..., Any]
    body: list[ast.stmt]
    buffers: dict[str, str]  # for each buffer or view, the parameter that it points into
    origins: dict[ast.stmt, tuple[str, str, int]]  # each statement's function, file and line

    def bits(self, name: str) -> int:
        return self.kernel.parameters[self.buffers[name]]


@cache
def flatten(kernel: Kernel[..., Any]) -> Flat:
    return _Flattener(kernel).flat


def _reads(node: ast.AST, name: str) -> int:
    return sum(isinstance(n, ast.Name) and n.id == name for n in ast.walk(node))


def _all(nodes: Sequence[ast.AST], kind: type[Node]) -> list[Node]:
    return [inner for node in nodes for inner in ast.walk(node) if isinstance(inner, kind)]


class _Flattener(Namer):
    def __init__(self, kernel: Kernel[..., Any]) -> None:
        super().__init__(kernel)
        self.origins: dict[ast.stmt, tuple[str, str, int]] = {}
        body = self.block(definition_of(kernel.function).body)
        buffers = {name: root for name, root in self.roots.items() if root}
        self.flat = Flat(kernel, body, buffers, self.origins)

    # Statements

    def block(self, statements: list[ast.stmt], tail: bool = True) -> list[ast.stmt]:
        outer, self.out = self.out, []
        for statement in statements:
            held, written = len(self.temporaries), len(self.out)
            self.statement(statement, tail and statement is statements[-1])
            del self.temporaries[held:]
            for flat in self.out[written:]:
                self.origins.setdefault(flat, self.origin(statement))
        inner, self.out = self.out, outer
        return inner

    def statement(self, node: ast.stmt, tail: bool) -> None:
        match node:
            case ast.Assign([ast.Tuple(targets)], ast.Call() as call):
                names = [self.variable(t) for t in targets if isinstance(t, ast.Name)]
                if len(names) != len(targets):
                    self.refuse(node, "must unpack into plain names")
                self.inline(call, names)
            case ast.Assign([ast.Name() as target], value):
                self.assign(target, value)
            case ast.Assign([ast.Subscript() as cell], value):
                stored, place = self.operands(node, [value, cell])
                self.out.append(assignment(place, stored))
            case ast.AugAssign(ast.Subscript() as cell, op, value) if type(op) in OPERATORS:
                place, change = self.operands(node, [cell, value])
                self.out.append(assignment(place, fold.binary(place, op, change)))
            case ast.AugAssign(target, op, value):
                total = ast.copy_location(ast.BinOp(target, op, value), node)
                self.statement(assignment(target, total), tail)
            case ast.Expr(ast.Call() as call):
                self.inline(call, [])
            case ast.If(test, body, otherwise):
                condition = self.expression(test)
                if (known := value_of(condition)) is not None:
                    self.out += self.block(body if known else otherwise, tail)
                else:
                    self.scope.open_branches += 1
                    branches = self.block(body, tail), self.block(otherwise, tail)
                    self.scope.open_branches -= 1
                    self.out.append(ast.If(condition, *branches))
            case ast.While(test, body, []):
                self.out.append(ast.While(self.pure(test), self.block(body, False), []))
            case ast.For(ast.Name() as counter, ast.Call(ast.Name(kind), bounds), body, []):
                self.loop(node, counter, kind, [self.expression(b) for b in bounds], body)
            case ast.Return(value):
                self.leave(node, value, tail)
            case ast.Break() | ast.Continue():
                self.out.append(node)
            case _:
                self.refuse(node)

    def assign(self, target: ast.Name, source: ast.expr) -> None:
        # Letting a call write straight into its target saves viper a copy.
        value = self.expression(source, into=target)
        is_parameter = target.id in inspect.signature(self.scope.function).parameters
        is_certain = self.scope.writes[target.id] == 1 and not self.scope.open_branches
        if value_of(value) is not None and is_certain and not is_parameter:
            self.scope.names[target.id] = value
        else:
            self.copy(self.variable(target, self.root_of(value)), value)

    def copy(self, name: str, value: ast.expr) -> None:
        if not (isinstance(value, ast.Name) and value.id == name):
            self.out.append(assignment(name, value))

    def loop(
        self, node: ast.For, counter: ast.Name, kind: str, bounds: list[ast.expr], body: list[Any]
    ) -> None:
        if kind == "range" and (len(bounds) < 3 or value_of(bounds[2])):
            name = ast.Name(self.variable(counter))
            values = ast.Call(ast.Name("range"), bounds, [])
            self.out.append(ast.For(name, values, self.block(body, False), [], lineno=0))
        elif kind == "unrolled" and None not in map(value_of, bounds):
            if any(isinstance(n, ast.Break | ast.Continue) for n in ast.walk(node)):
                self.refuse(node.iter, "cannot hold break or continue")
            before = self.scope.names.get(counter.id)
            for turn in range(*map(value_of, bounds)):
                self.scope.names[counter.id] = ast.Constant(turn)
                self.out += self.block(body, False)
            if before:
                self.scope.names[counter.id] = before
        else:
            self.refuse(node.iter, "must be range() with a constant step, or unrolled() constants")

    def leave(self, node: ast.Return, value: ast.expr | None, tail: bool) -> None:
        if len(self.scopes) == 1:
            self.out.append(ast.Return(value and self.expression(value)))
            return
        if not tail or value is None:
            self.refuse(node, "must come last in a helper, with a value")
        results = self.scope.results
        values = self.operands(node, getattr(value, "elts", [value]))
        for n, result in enumerate(values):  # a later value may read an earlier target
            if any(_reads(result, name) for name in results[:n]):
                values[n] = ast.Name(self.temporary())
                self.copy(self.temporaries[-1], result)
        for name, result in zip(results, values, strict=False):
            self.copy(name, result)

    # Expressions

    def pure(self, node: ast.expr) -> ast.expr:
        """An expression that may run many times or never, so cannot have statements before it."""
        before = len(self.out)
        value = self.expression(node)
        if len(self.out) > before:
            self.refuse(node, "needs statements of its own; assign it to a name first")
        return value

    def operands(self, whole: ast.AST, nodes: list[ast.expr]) -> list[ast.expr]:
        """A helper's statements run first, so none may store after an operand has loaded."""
        values: list[ast.expr] = []
        for node in nodes:
            before = len(self.out)
            value = self.expression(node)
            stores = [s.targets[0] for s in _all(self.out[before:], ast.Assign)]
            stored = {
                self.root_of(cell.value) for cell in stores if isinstance(cell, ast.Subscript)
            }
            if any(self.root_of(cell.value) in stored for cell in _all(values, ast.Subscript)):
                self.refuse(whole, "loads from a buffer before a helper stores to it; split it")
            values.append(value)
        return values

    def expression(self, node: ast.expr, into: ast.Name | None = None) -> ast.expr:
        match node:
            case ast.Constant(int()):
                return node
            case ast.Name(name) if name in self.scope.names:
                return self.scope.names[name]
            case ast.Name(name) if isinstance(self.global_value(name), int | tuple):
                return ast.Constant(self.global_value(name))
            case ast.BinOp(left, op, right) if type(op) in OPERATORS:
                a, b = self.operands(node, [left, right])
                return fold.binary(a, op, b)
            case ast.UnaryOp(op, operand) if type(op) in OPERATORS:
                value = self.expression(operand)
                if value_of(value) is None:
                    return ast.UnaryOp(op, value)
                return ast.Constant(OPERATORS[type(op)](value_of(value)))
            case ast.Compare(left, [op], [right]) if type(op) in OPERATORS:
                a, b = self.operands(node, [left, right])
                if value_of(a) is None or value_of(b) is None:
                    return ast.Compare(a, [op], [b])
                return ast.Constant(OPERATORS[type(op)](value_of(a), value_of(b)))
            case ast.BoolOp(op, [first, *rest]):
                return fold.boolean(op, [self.expression(first), *map(self.pure, rest)])
            case ast.IfExp(test, body, otherwise):
                condition = self.expression(test)
                if (known := value_of(condition)) is not None:
                    return self.expression(body if known else otherwise)
                return ast.IfExp(condition, self.pure(body), self.pure(otherwise))
            case ast.Subscript(buffer, index):
                base, at = self.expression(buffer), self.expression(index)
                if isinstance(value_of(base), tuple) and value_of(at) is not None:
                    return ast.Constant(value_of(base)[value_of(at)])
                if self.root_of(base):
                    return ast.Subscript(self.simple(base), at)
            case ast.Call(ast.Name("view"), [buffer, start]):
                base, at = self.simple(self.expression(buffer)), self.expression(start)
                return base if value_of(at) == 0 else ast.Call(node.func, [base, at], [])
            case ast.Call(ast.Name("int"), [truth]):
                value = self.expression(truth)
                if value_of(value) is None:
                    return ast.Call(node.func, [value], [])
                return ast.Constant(int(value_of(value)))
            case ast.Call(ast.Name("min" | "max" | "abs" as name), arguments):
                return self.extreme(name, arguments, into)
            case ast.Call():
                return self.call(node, into)
        self.refuse(node)

    def global_value(self, name: str) -> Any:
        return self.scope.function.__globals__.get(name)

    def result_name(self, into: ast.Name | None) -> str:
        return self.variable(into) if into else self.temporary()

    def extreme(self, name: str, arguments: list[ast.expr], into: ast.Name | None) -> ast.expr:
        """min, max or abs, as an assignment and an `if`."""
        first, *others = self.operands(arguments[0], arguments)
        known = [value_of(value) for value in (first, *others)]
        if None not in known:
            return ast.Constant(
                abs(known[0]) if name == "abs" else (min, max)[name == "max"](known)
            )
        others = [self.simple(other) for other in others]
        result = self.result_name(into)
        if any(_reads(other, result) for other in others):
            result = self.temporary()
        self.copy(result, first)
        value = ast.Name(result)
        if name == "abs":
            negative = ast.Compare(value, [ast.Lt()], [ast.Constant(0)])
            self.out.append(
                ast.If(negative, [assignment(value, ast.UnaryOp(ast.USub(), value))], [])
            )
        for other in others:
            passed = ast.Compare(value, [ast.Gt() if name == "min" else ast.Lt()], [other])
            self.out.append(ast.If(passed, [assignment(value, other)], []))
        return value

    # Helpers

    def helper(self, call: ast.Call) -> Callable[..., Any]:
        helper: Callable[..., Any] = self.global_value(getattr(call.func, "id", ""))
        if helper not in HELPERS or call.keywords:
            self.refuse(call, "is no call of an @inline helper with positional arguments")
        if len(call.args) != len(definition_of(helper).args.args):
            self.refuse(call, "has the wrong number of arguments")
        return helper

    def call(self, call: ast.Call, into: ast.Name | None) -> ast.expr:
        helper = self.helper(call)
        match definition_of(helper).body:
            case [ast.Return(ast.expr() as formula)]:  # stays an expression
                scope = Scope(helper, Counter())
                for parameter, argument in zip(
                    definition_of(helper).args.args, call.args, strict=True
                ):
                    value = self.expression(argument)
                    if _reads(formula, parameter.arg) > 1:
                        value = self.simple(value, parameter.arg)
                    scope.names[parameter.arg] = value
                self.scopes.append(scope)
                value = self.expression(formula)
                self.scopes.pop()
                return value
        result = self.result_name(into)
        self.inline(call, [result])
        return ast.Name(result)

    def inline(self, call: ast.Call, results: list[str]) -> None:
        helper = self.helper(call)
        definition = definition_of(helper)
        scope = Scope(helper, writes_of(helper), results)
        values = self.operands(call, call.args)
        self.out.append(ast.Expr(ast.Constant(helper.__name__)))
        self.scopes.append(scope)
        for parameter, value in zip(definition.args.args, values, strict=True):
            if isinstance(value, ast.Name | ast.Constant) and not scope.writes[parameter.arg]:
                scope.names[parameter.arg] = value
            else:
                self.copy(self.variable(ast.Name(parameter.arg), self.root_of(value)), value)
        body = self.block(definition.body)
        self.out += body
        self.scopes.pop()
