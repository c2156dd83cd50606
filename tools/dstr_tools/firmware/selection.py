"""Which modules of `udstr` a set of features needs, read from the modules' own imports."""

import ast
import re
from collections.abc import Collection, Iterable, Iterator
from functools import cache

from dstr_tools.generate.files import package_folder

MODES = ("compact", "fixed", "subband")

# Each feature, and the words that mark its modules' paths. What a function imports is left out
# of a bundle if its path has a word of a feature that was not asked for.
FEATURES = {
    "encode": {"encoder", "encoding", "reduce"},
    "decode": {"decoder", "decoding", "reading", "restore"},
    "compact": {"compact"},
    "fixed": {"fixed"},
    "subband": {"subband"},
    "packets": {"packets"},
    "fragments": {"cutter"},
    "key": {"key", "keying"},
    "jpeg": {"jpeg"},
    "streaming": {"streaming"},
    "sampling": {"sampling"},
    "enlarge": {"interpolation"},
    "tables": {"table_sets", "trained"},
}
DEFAULT_FEATURES = ("encode", "compact", "sampling", "packets", "fragments", "jpeg", "streaming")


def complete(asked: Iterable[str]) -> list[str]:
    """The features asked for, with those that they mean nothing without."""
    features = {"subband" if name == "lossless" else name for name in asked}
    if "all" in features:
        features = features - {"all"} | set(FEATURES)
    if unknown := features - set(FEATURES):
        raise ValueError(f"{min(unknown)!r} is none of {', '.join(FEATURES)}, lossless and all")
    if features != {"enlarge"}:
        if not features & {"encode", "decode"}:
            features.add("encode")
        if not features & set(MODES) or features & {"packets", "streaming", "key"}:
            features.add("compact")
    return [name for name in FEATURES if name in features]


def modules_for(features: Collection[str], backends: Collection[str]) -> list[str]:
    """Paths within `udstr`."""
    barred = {word for name, words in FEATURES.items() if name not in features for word in words}
    chosen: set[str] = set()
    waiting = ["__init__.py"]
    while waiting:
        path = waiting.pop()
        if path in chosen:
            continue
        chosen.add(path)
        for name, on_demand in _imports(path):
            for backend in backends:
                needed = _files_of(name.format(backend=backend))
                if not on_demand or barred.isdisjoint(name.split(".")):
                    waiting += needed
    return sorted(chosen)


def all_modules() -> list[str]:
    root = package_folder("udstr")
    return sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py"))


@cache
def module_path(name: str) -> str | None:
    """The file of a dotted name, unless that is host only or no module at all."""
    stem = re.sub(r"^udstr/", "", name.replace(".", "/") + "/")
    candidates = stem + "__init__.py", stem.removesuffix("/") + ".py"
    return next((path for path in candidates if (package_folder("udstr") / path).is_file()), None)


def _files_of(name: str) -> list[str]:
    """A module's file and those of the packages above it; none, if it is host only."""
    path = module_path(name)
    if path is None:
        return []
    return [path, *_files_of(name.rpartition(".")[0])] if "." in name else [path]


@cache
def _imports(path: str) -> list[tuple[str, bool]]:
    source = (package_folder("udstr") / path).read_text("utf-8")
    return list(_walk(ast.parse(source), on_demand=False))


def _walk(node: ast.AST, on_demand: bool) -> Iterator[tuple[str, bool]]:
    """The dotted names that code imports, and whether it waits for a call to do so."""
    match node:
        case ast.If(test=ast.Name(id="TYPE_CHECKING")):
            return
        case ast.ImportFrom(module=str(module)) if module.startswith("udstr"):
            yield module, on_demand
            yield from ((f"{module}.{alias.name}", on_demand) for alias in node.names)
        case ast.Import():
            yield from ((a.name, on_demand) for a in node.names if a.name.startswith("udstr"))
        case ast.Call(func=ast.Name(id="load_kernel"), args=[ast.Constant(value=str(kernel))]):
            yield "udstr.{backend}." + kernel, False
        case ast.Call(func=ast.Name(id="_call"), args=[ast.Constant(value=str(module)), *_]):
            yield module, True
        case ast.Call(func=ast.Name(id="text"), args=[ast.Constant(value=str(group)), *_]):
            yield f"udstr.texts.{group}", False
    for child in ast.iter_child_nodes(node):
        yield from _walk(child, on_demand or isinstance(node, ast.FunctionDef))
