"""Write a flattened kernel as LLVM's IR. Every variable is a stack slot, which LLVM then removes.

The IR promises what the range check tests: no overflow, no negative index, no negative cell.
"""

import ast
from collections.abc import Sequence
from itertools import count

from dstr_tools.generate.flatten import Flat
from dstr_tools.generate.fold import value_of

_OPERATIONS = {
    ast.Add: "add nsw",
    ast.Sub: "sub nsw",
    ast.Mult: "mul nsw",
    ast.LShift: "shl nsw",
    ast.RShift: "ashr",
    ast.BitAnd: "and",
    ast.BitOr: "or",
    ast.BitXor: "xor",
}
_COMPARISONS = {
    ast.Eq: "eq",
    ast.NotEq: "ne",
    ast.Lt: "slt",
    ast.LtE: "sle",
    ast.Gt: "sgt",
    ast.GtE: "sge",
}

# Node !N tags an access to a cell of N bits: buffers of unlike cells never overlap.
# Attributes #1 are for an empty instruction that hides where a view points. LLVM would otherwise
# reach its cells from the buffer's start, by offsets too long for one instruction.
_METADATA = """
attributes #1 = { nounwind willreturn memory(none) }
!0 = !{!"dstr buffers"}
!1 = !{i32 0, i32 1073741824}
!7 = !{!"Bytes", !0, i64 0}
!8 = !{!7, !7, i64 0}
!15 = !{!"Uint16s", !0, i64 0}
!16 = !{!15, !15, i64 0}
!31 = !{!"Int32s", !0, i64 0}
!32 = !{!31, !31, i64 0}
"""
# Line N of the debug information is the Nth key of `Flat.origins`. It changes no instruction.
_LINES = """
!llvm.dbg.cu = !{!2}
!llvm.module.flags = !{!4}
!2 = distinct !DICompileUnit(language: DW_LANG_Python, file: !3, emissionKind: LineTablesOnly)
!3 = !DIFile(filename: "kernel", directory: "")
!4 = !{i32 2, !"Debug Info Version", i32 3}
!5 = distinct !DISubprogram(type: !DISubroutineType(types: !{}), spFlags: DISPFlagDefinition, unit: !2)
!6 = distinct !DISubprogram(type: !DISubroutineType(types: !{}), spFlags: DISPFlagDefinition, unit: !2)
"""  # noqa: E501

# Entries of the firmware's mp_fun_table, and the types that it converts (py/nativeglue.h).
_NONE, _FROM_OBJECT, _TO_OBJECT, _CHECK_COUNT = 0, 3, 4, 44
_INT, _POINTER = 2, 4

_LARGE_LOOP = 150  # nodes of its syntax tree


def module(flat: Flat, word_bits: int, attributes: str, scarce: Sequence[str] = ()) -> str:
    """Its one public function, `entry`, is called as the firmware calls a viper function.

    The `scarce` registers are emptied before each large loop within an outermost one, or LLVM
    would keep the outer loop's values in them.
    """
    writer = _Writer(flat, f"i{word_bits}", scarce)
    functions = "\n".join([*writer.entry(), *writer.kernel()])
    return f"{functions}\nattributes #0 = {{ {attributes} }}{_METADATA}{_LINES}"


class _Writer:
    def __init__(self, flat: Flat, word: str, scarce: Sequence[str]) -> None:
        self.flat, self.word = flat, word
        self.clobbers = ",".join(f"~{{{register}}}" for register in scarce)
        self.numbers = count()
        self.line_of = {statement: line for line, statement in enumerate(flat.origins, 1)}
        self.place = ""
        self.lines: list[str] = []
        self.slots: dict[str, str] = {}
        self.loops: list[tuple[str, str]] = []  # where `continue` and `break` go

    def entry(self) -> list[str]:
        """Check the count of arguments, convert them, call the kernel and convert its result."""
        word, parameters = self.word, self.flat.kernel.parameters
        head = f"ptr @entry(ptr %self, {word} %given, {word} %keywords, ptr %arguments)"
        self.lines = [f"define {head} #0 !dbg !5 {{"]
        self.place = "line: 0, scope: !5"
        table = self.item(self.item(self.item("%self", 1), 3), 0)  # context, constants, the first
        exactly = len(parameters) << 17 | len(parameters) << 1
        check = self.item(table, _CHECK_COUNT)
        self.do(f"call void {check}({word} %given, {word} %keywords, i32 {exactly})")
        convert, values = self.item(table, _FROM_OBJECT), []
        for n, (name, bits) in enumerate(parameters.items()):
            given = f"ptr {self.item('%arguments', n)}, {word} {_POINTER if bits else _INT}"
            kind = self.type_of(name)
            values.append(f"{kind} " + self.compute(f"call {kind} {convert}({given})"))
        result = self.compute(f"call {word} @kernel({', '.join(values)})")
        if self.flat.kernel.function.__annotations__["return"] is int:
            convert = self.item(table, _TO_OBJECT)
            result = self.compute(f"call ptr {convert}({word} {result}, {word} {_INT})")
        else:
            result = self.item(table, _NONE)
        self.do(f"ret ptr {result}")
        return [*self.lines, "}"]

    def kernel(self) -> list[str]:
        self.lines, self.place = [], "line: 0, scope: !6"
        parameters = []
        for name in self.flat.kernel.parameters:
            parameters.append(f"{self.type_of(name)} %{name}.given")
            self.assign(name, f"%{name}.given")
        self.block(self.flat.body)
        self.do(f"ret {self.word} 0")
        listed = ", ".join(parameters)
        return [
            f"define internal {self.word} @kernel({listed}) alwaysinline #0 !dbg !6 {{",
            *(f"  %{name}.slot = alloca {kind}" for name, kind in self.slots.items()),
            *self.lines,
            "}",
        ]

    # Instructions

    def do(self, instruction: str) -> None:
        self.lines.append(f"  {instruction}, !dbg !DILocation({self.place})")

    def compute(self, instruction: str) -> str:
        name = f"%v{next(self.numbers)}"
        self.do(f"{name} = {instruction}")
        return name

    def item(self, array: str, index: int) -> str:
        address = self.compute(f"getelementptr ptr, ptr {array}, i32 {index}")
        return self.compute(f"load ptr, ptr {address}")

    def labels(self, how_many: int) -> list[str]:
        return [f"b{next(self.numbers)}" for _ in range(how_many)]

    def end_block(self, instruction: str, following: str = "") -> None:
        self.do(instruction)
        self.lines.append(f"{following or self.labels(1)[0]}:")

    def type_of(self, name: str) -> str:
        return "ptr" if name in self.flat.buffers else self.word

    def slot(self, name: str) -> str:
        self.slots[name] = self.type_of(name)
        return f"ptr %{name}.slot"

    def assign(self, name: str, value: str) -> None:
        self.do(f"store {self.type_of(name)} {value}, {self.slot(name)}")

    # Statements

    def block(self, statements: list[ast.stmt]) -> None:
        outer = self.place
        for statement in statements:
            line = self.line_of.get(statement)
            self.place = f"line: {line}, scope: !6" if line else outer
            self.statement(statement)
        self.place = outer

    def statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Assign([ast.Name(name)], value):
                self.assign(name, self.value(value))
            case ast.Assign([ast.Subscript(ast.Name(name), index)], value):
                stored, bits = self.value(value), self.flat.bits(name)
                if f"i{bits}" != self.word:
                    stored = self.compute(f"trunc nuw {self.word} {stored} to i{bits}")
                self.do(f"store i{bits} {stored}, ptr {self.cell(name, index)}, !tbaa !{bits}")
            case ast.If(test, body, otherwise):
                yes, no, end = self.labels(3)
                self.branch(test, yes, no, yes)
                self.block(body)
                self.end_block(f"br label %{end}", no)
                self.block(otherwise)
                self.end_block(f"br label %{end}", end)
            case ast.While(test, body):
                self.loop(test, [], body, [])
            case ast.For(ast.Name(counter), ast.Call(args=bounds), body):
                self.count(counter, bounds, body)
            case ast.Return(value):
                self.end_block(f"ret {self.word} {self.value(value) if value else 0}")
            case ast.Break() | ast.Continue():
                self.end_block(f"br label %{self.loops[-1][isinstance(node, ast.Break)]}")

    def count(self, counter: str, bounds: list[ast.expr], body: list[ast.stmt]) -> None:
        """As in Python, the body can change neither the next value nor the last."""
        start, stop, *steps = bounds if bounds[1:] else [ast.Constant(0), *bounds]
        step = steps[0] if steps else ast.Constant(1)
        turn, last = map(ast.Name, (f"loop.{label}" for label in self.labels(2)))
        self.assign(turn.id, self.value(start))
        self.assign(last.id, self.value(stop))
        test = ast.Compare(turn, [ast.Lt() if value_of(step) > 0 else ast.Gt()], [last])
        self.loop(test, [(counter, turn)], body, [(turn.id, ast.BinOp(turn, ast.Add(), step))])

    def loop(
        self,
        test: ast.expr,
        before: list[tuple[str, ast.expr]],
        body: list[ast.stmt],
        after: list[tuple[str, ast.expr]],
    ) -> None:
        """`before` and `after` are assignments that each turn makes around the body."""
        size = sum(1 for statement in body for _ in ast.walk(statement))
        if self.clobbers and len(self.loops) == 1 and size > _LARGE_LOOP:
            self.do(f'call void asm sideeffect "", "{self.clobbers}"()')
        head, inside, tail, end = self.labels(4)
        self.end_block(f"br label %{head}", head)
        self.branch(test, inside, end, inside)
        for name, value in before:
            self.assign(name, self.value(value))
        self.loops.append((tail, end))
        self.block(body)
        self.loops.pop()
        self.end_block(f"br label %{tail}", tail)
        for name, value in after:
            self.assign(name, self.value(value))
        self.end_block(f"br label %{head}", end)

    # Expressions

    def branch(self, test: ast.expr, yes: str, no: str, following: str) -> None:
        match test:
            case ast.UnaryOp(ast.Not(), operand):
                self.branch(operand, no, yes, following)
            case ast.BoolOp(op, [*early, last]):
                for operand, rest in zip(early, self.labels(len(early)), strict=True):
                    ways = (rest, no) if isinstance(op, ast.And) else (yes, rest)
                    self.branch(operand, *ways, rest)
                self.branch(last, yes, no, following)
            case _:
                truth = self.compute(f"icmp ne {self.word} {self.value(test)}, 0")
                self.end_block(f"br i1 {truth}, label %{yes}, label %{no}", following)

    def cell(self, name: str, index: ast.expr, flags: str = "nusw nuw") -> str:
        base, at = self.value(ast.Name(name)), self.value(index)
        bits = self.flat.bits(name)
        return self.compute(f"getelementptr {flags} i{bits}, ptr {base}, {self.word} {at}")

    def value(self, node: ast.expr) -> str:
        word = self.word
        match node:
            case ast.Constant(int(number)):
                return f"{number:d}"
            case ast.Name(name):
                return self.compute(f"load {self.type_of(name)}, {self.slot(name)}")
            case ast.Subscript(ast.Name(name), index):
                bits = self.flat.bits(name)
                facts = f"!tbaa !{bits}" + ", !range !1" * (bits == 32)
                cell = self.compute(f"load i{bits}, ptr {self.cell(name, index)}, {facts}")
                return (
                    cell if f"i{bits}" == word else self.compute(f"zext i{bits} {cell} to {word}")
                )
            case ast.Call(ast.Name("view"), [ast.Name(name), start]):
                address = self.cell(name, start, flags="nusw")  # it may lie before the buffer
                return self.compute(f'call ptr asm "", "=r,0"(ptr {address}) #1')
            case ast.Call(ast.Name("int"), [truth]):
                return self.value(truth)
            case ast.BinOp(left, op, right):
                operands = f"{self.value(left)}, {self.value(right)}"
                return self.compute(f"{_OPERATIONS[type(op)]} {word} {operands}")
            case ast.UnaryOp(ast.USub(), operand):
                return self.value(ast.BinOp(ast.Constant(0), ast.Sub(), operand))
            case ast.UnaryOp(ast.Invert(), operand):
                return self.value(ast.BinOp(operand, ast.BitXor(), ast.Constant(-1)))
            case ast.UnaryOp(ast.Not(), operand):
                return self.value(ast.Compare(operand, [ast.Eq()], [ast.Constant(0)]))
            case ast.Compare(left, [relation], [right]):
                operands = f"{self.value(left)}, {self.value(right)}"
                bit = self.compute(f"icmp {_COMPARISONS[type(relation)]} {word} {operands}")
                return self.compute(f"zext i1 {bit} to {word}")
            case ast.BoolOp(op, [first, *others]):
                rest = ast.BoolOp(op, others) if others[1:] else others[0]
                ways = (rest, first) if isinstance(op, ast.And) else (first, rest)
                return self.value(ast.IfExp(first, *ways))
            case ast.IfExp(test, body, otherwise):
                yes, no, end = self.labels(3)
                self.branch(test, yes, no, yes)
                for way, following in (body, no), (otherwise, end):
                    self.assign(f"choice.{end}", self.value(way))
                    self.end_block(f"br label %{end}", following)
                return self.value(ast.Name(f"choice.{end}"))
        raise AssertionError(f"flatten() let `{ast.unparse(node)}` through")
