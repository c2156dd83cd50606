"""Short names for the drivers' globals, attributes and parameters. All three draw on one stock."""

import array
import ast
import io
import keyword
from collections.abc import Hashable, Iterable
from itertools import product
from string import ascii_letters

# What callers reach on our objects, and what we reach on theirs.
_FOREIGN = {"write", "close", "smallest", "name"}.union(
    *map(dir, (list, dict, set, bytearray, str, int, memoryview, range, array.array, io.BytesIO))
)
_Function = ast.FunctionDef | ast.Lambda


def stripped(source: str) -> ast.Module:
    """A module without its types and docstrings. `const` needs no import."""

    class Stripper(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST | None:
            match node:
                case (
                    ast.If(test=ast.Name("TYPE_CHECKING"))
                    | ast.Assign(targets=[ast.Name("TYPE_CHECKING")])
                    | ast.ImportFrom(module="micropython")
                    | ast.AnnAssign(value=None)
                    | ast.Expr(value=ast.Constant())
                ):
                    return None
                case ast.AnnAssign(target=target, value=ast.expr(lineno=line) as value):
                    node = ast.Assign([target], value, lineno=line)
                case ast.arg():
                    node.annotation = None
                case ast.FunctionDef():
                    node.returns = None
            self.generic_visit(node)
            if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.body:
                node.body = [ast.Pass()]
            return node

    tree = ast.parse(source)
    Stripper().visit(tree)
    return tree


class ShortNames:
    """The modules that are loaded most come first, so that they share the fewest names."""

    def __init__(self, trees: Iterable[ast.Module], root: ast.Module) -> None:
        nodes = [node for tree in trees for node in ast.walk(tree)]
        words = {word for node in nodes for word in _words(node)}
        spelled = ("".join(pair) for pair in product(ascii_letters, ["", *ascii_letters]))
        self._stock = sorted(
            (n for n in spelled if n not in words and not keyword.iskeyword(n)), key=len
        )
        self._parameters = [self._stock.pop(0) for _ in range(16)]
        self._globals: dict[str, dict[Hashable, str]] = {}
        self._constants: dict[Hashable, str] = {}
        self.public = {word for node in root.body for word in _defined(node) if word[0] != "_"}
        self._keywords = {node.arg for node in nodes if isinstance(node, ast.keyword)}
        # A name that is also a string is held anyway, and may be meant for `getattr`.
        strings = {node.value for node in nodes if isinstance(node, ast.Constant)}
        modules = {a.name for node in nodes if isinstance(node, ast.Import) for a in node.names}
        theirs = _FOREIGN | {
            node.attr
            for node in nodes
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in modules
        }
        ours = dict.fromkeys(name for node in nodes for name in _attributes(node))
        free = [n for n in ours if n not in theirs and n not in strings and n[:2] != "__"]
        self._attributes = dict(zip(free, self._stock, strict=False))

    def of_global(self, home: str, symbol: Hashable) -> str:
        names = self._globals.setdefault(home, {})
        return names.setdefault(symbol, self._stock[len(names)])

    def of_constant(self, symbol: Hashable) -> str:
        """The compiler folds it away, if it starts with an underscore."""
        return self._constants.setdefault(symbol, f"_C{len(self._constants)}")

    def rename(self, tree: ast.Module, names: dict[str, str], public: bool) -> None:
        """In place. `names` are for the globals. Imports are left to the caller."""
        for statement in tree.body:
            if not (public and self.public.intersection(_defined(statement))):
                self._rename_parameters(statement, 0)
        members = set()
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                for member in node.body:
                    members |= set(getattr(member, "targets", [member]))
            if isinstance(node, ast.Attribute):
                node.attr = self._attributes.get(node.attr, node.attr)
            new = self._attributes if node in members else names
            if isinstance(node, ast.Name):
                node.id = new.get(node.id, node.id)
            elif isinstance(node, ast.FunctionDef | ast.ClassDef):
                node.name = new.get(node.name, node.name)
            elif isinstance(node, ast.arg):
                node.arg = names.get(node.arg, node.arg)

    def _rename_parameters(self, node: ast.AST, taken: int) -> None:
        if isinstance(node, _Function) and getattr(node, "name", "") not in _FOREIGN:
            own = [a.arg for a in node.args.args if a.arg not in ("self", *self._keywords)]
            own = [name for name in own if name not in self._parameters]
            new = dict(zip(own, self._parameters[taken:], strict=False))
            taken += len(new)
            body = node.body if isinstance(node.body, list) else [node.body]
            for inner in (n for part in [*node.args.args, *body] for n in ast.walk(part)):
                if isinstance(inner, ast.Name):
                    inner.id = new.get(inner.id, inner.id)
                elif isinstance(inner, ast.arg):
                    inner.arg = new.get(inner.arg, inner.arg)
        for child in ast.iter_child_nodes(node):
            self._rename_parameters(child, taken)


def _words(node: ast.AST) -> list[str]:
    fields = (getattr(node, field, None) for field in ("id", "attr", "arg", "name", "asname"))
    return [word for word in fields if isinstance(word, str)]


def _defined(statement: ast.stmt) -> list[str]:
    parts = getattr(statement, "targets", None) or getattr(statement, "names", None)
    if parts is None:
        return _words(statement)
    return [word for part in parts for node in ast.walk(part) for word in _words(node)]


def _attributes(node: ast.AST) -> list[str]:
    """Those that this node defines."""
    if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
        return [node.attr]
    return [n for s in node.body for n in _defined(s)] if isinstance(node, ast.ClassDef) else []
