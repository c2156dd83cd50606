"""Run kernels, as flattened for the device, with every rule of their language checked.

with running_kernels_on(RangeCheck()):
    data = dstr.encode(pixels)
"""

import ast
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NoReturn

from dstr.jit import Kernel, Table
from dstr_tools.generate.flatten import Flat, flatten
from dstr_tools.generate.fold import value_of
from dstr_tools.verify.report.faults import Fault

LIMIT = 1 << 30  # values lie in [-LIMIT, LIMIT)
MOST_TURNS = 1 << 24  # of one `while`: more is an endless loop
_CELL_CODES = {8: "B", 16: "H", 32: "iI"}
_MAY_GROW = ast.Add, ast.Sub, ast.Mult, ast.LShift  # the other operators cannot leave the range
_OVERFLOW = "`{}` is {{}}, outside 31 signed bits"


class RangeCheck:
    """A back end that raises `Fault`, naming the kernel, the expression and its value."""

    def __init__(self) -> None:
        self.calls: Counter[str] = Counter()

    def __call__(self, kernel: Kernel[..., Any], arguments: tuple[Any, ...]) -> Any:
        self.calls[kernel.name] += 1
        try:
            pairs = zip(kernel.parameters.items(), arguments, strict=True)
            return _checked(kernel)(*(_argument(*parameter, value) for parameter, value in pairs))
        except (Fault, UnboundLocalError) as fault:
            raise Fault(f"kernel {kernel.name}: {fault}") from None


def _argument(name: str, bits: int, value: Any) -> int | memoryview:
    if not bits:
        if not isinstance(value, int) or not -LIMIT <= value < LIMIT:
            raise Fault(f"argument `{name}` is {value!r}, not an int within 31 signed bits")
        return value
    cells = memoryview(value)
    if cells.format not in _CELL_CODES[bits] or cells.ndim != 1 or not cells.contiguous:
        raise Fault(f"argument `{name}` is no flat buffer of {bits}-bit cells")
    return cells


def _fail(message: str, *values: int) -> NoReturn:
    raise Fault(message.format(*values))


@cache
def _checked(kernel: Kernel[..., Any]) -> Callable[..., Any]:
    namespace: dict[str, Any] = {"_fail": _fail}
    exec("\n".join(_Writer(flatten(kernel)).function()), namespace)
    function: Callable[..., Any] = namespace["checked"]
    return function


class _Writer:
    """Writes the kernel as Python with its checks in line. A view is an offset in its buffer."""

    def __init__(self, flat: Flat) -> None:
        self.flat = flat

    def function(self) -> Iterator[str]:
        parameters = self.flat.kernel.parameters
        yield f"def checked({', '.join(parameters)}):"
        for name in filter(parameters.get, parameters):
            yield f" _cells_{name} = len({name})"
            yield f" _writable_{name} = not {name}.readonly"
        yield from self.block(self.flat.body)

    def block(self, statements: list[ast.stmt]) -> Iterator[str]:
        lines = [line for statement in statements for line in self.statement(statement)]
        return (" " + line for line in lines or ["pass"])

    def statement(self, node: ast.stmt) -> Iterator[str]:
        match node:
            case ast.Assign([ast.Subscript(ast.Name(name)) as cell], value):
                root, text = self.flat.buffers[name], ast.unparse(cell)
                is_table = self.flat.kernel.function.__annotations__[root] == Table
                yield f"if {is_table} or not _writable_{root}:"
                yield f" _fail({f'`{text}` is written, but `{root}` is read-only'!r})"
                top = min(1 << self.flat.bits(name), LIMIT)
                message = f"`{ast.unparse(node)}` stores {{}}; the cell holds 0 to {top - 1}"
                yield f"{self.cell(cell)} = {_within(0, top, self.value(value), message)}"
            case ast.Assign([ast.Name(name)], value):
                yield f"{name} = {self.value(value)}"
            case ast.If(test, body, otherwise):
                yield f"if {self.value(test)}:"
                yield from self.block(body)
                yield "else:"
                yield from self.block(otherwise)
            case ast.While(test, body):
                yield f"for _ in range({MOST_TURNS}):"
                yield f" if not {self.value(test)}: break"
                yield from self.block(body)
                yield f"else: _fail({f'`while {ast.unparse(test)}` does not end'!r})"
            case ast.For(ast.Name(name), bounds, body):
                yield f"for {name} in {self.value(bounds)}:"
                yield from self.block(body)
            case ast.Return(ast.expr() as value):
                yield f"return {self.value(value)}"
            case ast.Return() | ast.Break() | ast.Continue():
                yield ast.unparse(node)

    def cell(self, node: ast.Subscript) -> str:
        assert isinstance(node.value, ast.Name)
        name, index = node.value.id, self.value(node.slice)
        root, text = self.flat.buffers[name], ast.unparse(node)
        if name != root:
            known = value_of(node.slice)
            if known is None or known < 0:
                index = _within(0, LIMIT, index, f"`{text}` has the index {{}}")
            index = f"{name} + {index}"
        message = f"`{text}` is cell {{}} of `{root}`, which has {{}}"
        return f"{root}[{_within(0, f'_cells_{root}', index, message, f'_cells_{root}')}]"

    def value(self, node: ast.expr) -> str:
        match node:
            case ast.Name(name):
                return "0" if self.flat.buffers.get(name) == name else name
            case ast.Constant(int(number)) if -LIMIT <= number < LIMIT:
                return f"({number})"
            case ast.Constant(number):
                return f"_fail({_OVERFLOW.format('a constant')!r}, {number!r})"
            case ast.Subscript(ast.Name(name)) if self.flat.bits(name) == 32:
                message = f"`{ast.unparse(node)}` loads {{}}; a cell holds 0 to {LIMIT - 1}"
                return _within(0, LIMIT, self.cell(node), message)
            case ast.Subscript():
                return self.cell(node)
            case ast.Call(ast.Name("view"), [base, start]):
                offset = f"{self.value(base)} + {self.value(start)}"
                return _within(-LIMIT, LIMIT, offset, _OVERFLOW.format(ast.unparse(node)))
            case ast.Call(ast.Name(name), arguments):
                return f"{name}({', '.join(map(self.value, arguments))})"
            case ast.BinOp(left, op, right):
                count = self.value(right)
                if isinstance(op, ast.LShift | ast.RShift) and value_of(right) not in range(32):
                    count = _within(0, 32, count, f"`{ast.unparse(node)}` shifts by {{}}")
                text = ast.unparse(ast.BinOp(ast.Name(self.value(left)), op, ast.Name(count)))
                may_grow = isinstance(op, _MAY_GROW)
            case ast.UnaryOp(op, operand):
                text = ast.unparse(ast.UnaryOp(op, ast.Name(self.value(operand))))
                may_grow = isinstance(op, ast.USub)
            case ast.Compare(left, ops, [right]):
                sides = ast.Name(self.value(left)), ast.Name(self.value(right))
                return f"({ast.unparse(ast.Compare(sides[0], ops, [sides[1]]))})"
            case ast.BoolOp(op, values):
                return f"({ast.unparse(ast.BoolOp(op, [ast.Name(self.value(v)) for v in values]))})"
            case ast.IfExp(test, body, otherwise):
                return f"({self.value(body)} if {self.value(test)} else {self.value(otherwise)})"
        if may_grow:
            return _within(-LIMIT, LIMIT, text, _OVERFLOW.format(ast.unparse(node)))
        return f"({text})"


def _within(low: int, stop: int | str, code: str, message: str, detail: str = "") -> str:
    """Code that gives the value of `code`, or fails with `message`."""
    return f"(_v if {low} <= (_v := {code}) < {stop} else _fail({message!r}, _v, {detail}))"
