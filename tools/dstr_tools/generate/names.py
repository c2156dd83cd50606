"""The names of a flat kernel. A helper's are free again once it returns, which saves stack."""

import ast
import inspect
import textwrap
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NoReturn

from dstr.jit import Kernel


class SubsetError(ValueError):
    """A kernel uses Python that the kernel language lacks."""


@dataclass
class Scope:
    """One call of a function: what each of its names stands for in the flat code."""

    function: Callable[..., Any]
    writes: Counter[str]
    results: Sequence[str] = ()
    names: dict[str, ast.expr] = field(default_factory=dict)
    owned: set[str] = field(default_factory=set)
    open_branches: int = 0


@cache
def definition_of(function: Callable[..., Any]) -> ast.FunctionDef:
    tree = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    assert isinstance(tree, ast.FunctionDef)
    if ast.get_docstring(tree):
        del tree.body[0]
    return tree


def writes_of(function: Callable[..., Any]) -> Counter[str]:
    names = (node for node in ast.walk(definition_of(function)) if isinstance(node, ast.Name))
    return Counter(name.id for name in names if isinstance(name.ctx, ast.Store))


def assignment(target: ast.expr | str, value: ast.expr) -> ast.stmt:
    return ast.Assign([ast.Name(target) if isinstance(target, str) else target], value, lineno=0)


class Namer:
    """The calls being inlined, and `out`, the block that statements are added to."""

    def __init__(self, kernel: Kernel[..., Any]) -> None:
        self.scopes = [Scope(kernel.function, writes_of(kernel.function))]
        self.roots = {name: name if bits else "" for name, bits in kernel.parameters.items()}
        self.scope.names = {name: ast.Name(name) for name in kernel.parameters}
        self.scope.owned = set(kernel.parameters)
        self.temporaries: list[str] = []
        self.out: list[ast.stmt] = []

    @property
    def scope(self) -> Scope:
        return self.scopes[-1]

    def origin(self, node: ast.AST) -> tuple[str, str, int]:
        """The function, file and line of a node of the call at hand."""
        code = self.scope.function.__code__
        return code.co_name, code.co_filename, code.co_firstlineno + getattr(node, "lineno", 1) - 1

    def refuse(self, node: ast.AST, why: str = "is outside the kernel language") -> NoReturn:
        _, file, line = self.origin(node)
        raise SubsetError(f"{file}:{line}: `{ast.unparse(node)}` {why}")

    def free_name(self, wanted: str, root: str) -> str:
        busy = set(self.temporaries).union(*(scope.owned for scope in self.scopes))
        name, number = wanted, 1
        while name in busy or self.roots.setdefault(name, root) != root:
            number += 1
            name = f"{wanted}{number}"
        return name

    def temporary(self, wanted: str = "term", root: str = "") -> str:
        """A name that lasts to the end of the statement."""
        self.temporaries.append(self.free_name(wanted, root))
        return self.temporaries[-1]

    def variable(self, target: ast.Name, root: str = "") -> str:
        known = self.scope.names.get(target.id)
        if not isinstance(known, ast.Name):
            known = self.scope.names[target.id] = ast.Name(self.free_name(target.id, root))
            self.scope.owned.add(known.id)
        if self.roots[known.id] != root or known.id == root:
            self.refuse(target, "must stay an integer, or stay a view of one buffer")
        return known.id

    def root_of(self, value: ast.expr) -> str:
        match value:
            case ast.Name(name) | ast.Call(ast.Name("view"), [ast.Name(name), _]):
                return self.roots[name]
        return ""

    def simple(self, value: ast.expr, wanted: str = "term") -> ast.expr:
        """A name or a constant with this value, safe to use twice."""
        if isinstance(value, ast.Name | ast.Constant):
            return value
        name = self.temporary(wanted, self.root_of(value))
        self.out.append(assignment(name, value))
        return ast.Name(name)
