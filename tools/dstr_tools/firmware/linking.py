"""Join the modules that a board loads together, and shorten their names.

MicroPython spends about 300 bytes on each module, and keeps every distinct name for good: of
modules, globals, attributes and parameters. Linking saves a third of the RAM that the drivers take.
The price is that a traceback from a bundle has short names; `--source` keeps the real ones.
"""

import ast
from collections.abc import Collection
from functools import lru_cache

from dstr_tools.firmware.naming import ShortNames, stripped
from dstr_tools.firmware.selection import module_path
from dstr_tools.generate.files import package_folder

# A group becomes one file, under its first member that the bundle has. Later ones come first in it.
# The root loads no kernel, so that a program can still choose the back end after importing it.
GROUPS = (
    "__init__ core/options core/frame core/errors",
    "core/encoding core/output core/header",
    "core/compact/file core/compact/encoder core/compact/walk core/compact/steps",
    "core/packets/encoder core/packets/layout core/compact/runs",
    "core/compact/budget core/budget",
    "core/sources/files core/sources/raw core/sources/reader core/sources/strips",
    "core/sources/jpeg/__init__ core/sources/jpeg/scan core/sources/jpeg/segments",
    "core/decoding core/reading",
    "core/key/opening core/key/prediction core/key/match",
    "core/keying core/key/difference core/key/matching",
)


def is_linked(path: str) -> bool:
    """The drivers. Programs and `dstr verify` reach the other modules by their names."""
    return path.startswith("core/") or path in ("__init__.py", "decoder.py")


def flat(path: str) -> str:
    """A driver's path in a bundle, which has no packages for them: each would cost a module."""
    return path.removeprefix("core/").replace("/__init__", "").replace("/", "_")


def homes(paths: Collection[str]) -> dict[str, str]:
    """For each driver among `paths`, the path of the module that it becomes a part of."""
    found = {}
    for group in GROUPS:
        members = [f"{name}.py" for name in group.split() if f"{name}.py" in paths]
        for member in reversed(members):
            found[member] = flat(members[0])
    return found | {path: flat(path) for path in paths if is_linked(path) and path not in found}


def link(paths: Collection[str]) -> dict[str, str]:
    """The source of each module that is left of the drivers among `paths`."""
    home, root = homes(paths), package_folder("udstr")
    return _linked(tuple((path, home[path], (root / path).read_text("utf-8")) for path in home))


@lru_cache(16)
def _linked(drivers: tuple[tuple[str, str, str], ...]) -> dict[str, str]:
    home = {path: its_home for path, its_home, _ in drivers}
    trees = {path: stripped(source) for path, _, source in drivers}
    linker = _Linker(trees, home)
    bodies: dict[str, dict[str, None]] = {}
    for path, tree in trees.items():
        statements = map(ast.unparse, linker.rewritten(path, tree))
        bodies.setdefault(home[path], {}).update(dict.fromkeys(statements))  # each only once
    # Collecting the garbage of one import lets the next fill its gaps, and keeps the heap whole.
    start = ["__import__('gc').collect()"]
    return {path: "\n".join([*start, *body]) for path, body in bodies.items() if body}


class _Linker:
    def __init__(self, trees: dict[str, ast.Module], home: dict[str, str]) -> None:
        self.home, self.trees = home, trees
        self.short = ShortNames(trees.values(), root=trees["__init__.py"])

    def rewritten(self, path: str, tree: ast.Module) -> list[ast.stmt]:
        """A copy of the module's statements, as they stand in its new home."""
        names = {name: self._global(path, name) for name in _globals(tree)}
        copy = ast.parse(ast.unparse(tree))
        self.short.rename(copy, names, public=path == "__init__.py")
        for node in ast.walk(copy):
            match node:
                case ast.ImportFrom(module=str(module)):
                    self._redirect(node, module, names)
                case ast.Call(
                    args=[ast.Constant(str(module)) as first, ast.Constant(str(name)) as second, *_]
                ) if _path(module) in self.home:
                    first.value = _module(self.home[_path(module)])
                    second.value = self._global(_path(module), name)
        own = _module(self.home[path])
        return [s for s in copy.body if not (isinstance(s, ast.ImportFrom) and s.module == own)]

    def _redirect(self, node: ast.ImportFrom, module: str, names: dict[str, str]) -> None:
        source = _path(module)
        for alias in node.names:
            local = alias.asname or alias.name
            alias.asname = names.get(local, local)
            if source in self.home:
                alias.name = self._global(source, alias.name)
        if source in self.home:
            node.module = _module(self.home[source])
        elif is_linked(source):  # for the error that says what the board lacks
            node.module = _module(flat(source))

    def _global(self, path: str, name: str) -> str:
        """What a module's global is called in its new home."""
        home = self.home[path]
        match _globals(self.trees[path])[name]:
            case ast.ImportFrom(module=str(module), names=aliases):
                original = next(a.name for a in aliases if (a.asname or a.name) == name)
                if _path(module) not in self.home:
                    return self.short.of_global(home, (module, original))
                there = self._global(_path(module), original)
                if self.home[_path(module)] == home:
                    return there
                return self.short.of_global(home, (_path(module), original))
            case ast.Import() | ast.Assign(value=ast.Call(func=ast.Name("load_kernel"))):
                return name  # the firmware has it anyway
            case ast.Assign(value=ast.Call(func=ast.Name("const"))):
                return self.short.of_constant((path, name))
        if home == "__init__.py" and name in self.short.public:
            return name
        return self.short.of_global(home, (path, name))


@lru_cache(256)
def _globals(tree: ast.Module) -> dict[str, ast.stmt]:
    """Each name that a module defines, and the statement that does."""
    found: dict[str, ast.stmt] = {}
    for statement in tree.body:
        match statement:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                found[name] = statement
            case ast.Import(names=aliases) | ast.ImportFrom(names=aliases):
                found |= {alias.asname or alias.name: statement for alias in aliases}
            case ast.Assign(targets=targets):
                stored = (n for t in targets for n in ast.walk(t) if isinstance(n, ast.Name))
                found |= {node.id: statement for node in stored}
    return found


def _path(module: str) -> str:
    return (module.startswith("udstr") and module_path(module)) or ""


def _module(path: str) -> str:
    return ("udstr." + path.removesuffix(".py")).removesuffix(".__init__")
