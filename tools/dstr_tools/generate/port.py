"""Copy a module of `dstr.core` for the device, changing little but its imports."""

import ast
import re
from importlib import import_module

from dstr.jit import Kernel

_RENAMES = (
    (r"\bfrom dstr\.(core|runtime|tables)\b", r"from udstr.\1"),
    (r"^from __future__ import annotations\n\n?", ""),  # MicroPython never evaluates them
    (r"^from typing import TYPE_CHECKING$", "TYPE_CHECKING = const(False)"),
    (r'^( +f".*")(?=\n +f?")', r"\1 +"),  # before 1.24, nothing may adjoin an f-string
    (r"^(_[A-Z0-9_]+) = (-?\d[\dA-Fx_]*)(?=$|  #)", r"\1 = const(\2)"),
)


def port(source: str) -> str:
    """Kernels come from `load_kernel`. Their constants are copied, so they take no RAM."""
    tree = ast.parse(source)
    lines = source.encode().splitlines(keepends=True)  # ast counts columns in bytes
    constants: set[str] = set()
    replacements = [
        (node, _imports(node, constants))
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom)
        and (node.module or "").startswith(("dstr.kernels", "dstr.tables"))
    ]
    uses = [n for n in ast.walk(tree) if isinstance(n, ast.Name) and n.id in constants]
    for use in sorted(uses, key=lambda n: -n.col_offset):
        line = lines[use.lineno - 1]
        lines[use.lineno - 1] = line[: use.col_offset] + b"_" + line[use.col_offset :]
    for node, statements in sorted(replacements, key=lambda pair: -pair[0].lineno):
        indented = (f"{' ' * node.col_offset}{statement}\n".encode() for statement in statements)
        lines[node.lineno - 1 : node.end_lineno] = indented
    text = b"".join(lines).decode()
    for pattern, replacement in _RENAMES:
        text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    needs = {
        "const(": "from micropython import const\n",
        "load_kernel(": "from udstr.runtime import load_kernel\n",
        "text('": "from udstr.runtime import text\n",
    }
    added = "".join(line for sign, line in needs.items() if sign in text)
    docstring, quotes, rest = text.partition('"""\n')
    return docstring + quotes + ("\n" + added if added else "") + rest


def _imports(node: ast.ImportFrom, constants: set[str]) -> list[str]:
    module = import_module(str(node.module))
    statements, tables = [], []
    for alias in node.names:
        value, name = getattr(module, alias.name), alias.asname or alias.name
        if isinstance(value, Kernel):
            statements.append(f'{name} = load_kernel("{value.name}")')
        elif isinstance(value, int):
            constants.add(name)
            statements.append(f"_{name} = const({value})")
        elif isinstance(value, tuple):
            statements.append(f"{name} = {value}")
        else:
            tables.append(ast.unparse(alias))
    if tables:
        statements.append(f"from {node.module} import {', '.join(tables)}")
    return statements
