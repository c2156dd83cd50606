"""The generated modules of `udstr`: two for each kernel, and a copy of `dstr.core`."""

import ast
import pkgutil
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import dstr.core
import dstr.kernels
from dstr.jit import Kernel
from dstr_tools.generate import emit
from dstr_tools.generate.files import banner
from dstr_tools.generate.flatten import flatten
from dstr_tools.generate.port import port
from dstr_tools.generate.texts import lift_texts, texts_module


def all_kernels(only: str = "") -> list[Kernel[..., Any]]:
    """Every kernel, or those whose module's name holds `only`."""
    found: dict[str, Kernel[..., Any]] = {}
    for module in pkgutil.walk_packages(dstr.kernels.__path__, "dstr.kernels."):
        if only in module.name:
            for value in vars(import_module(module.name)).values():
                if isinstance(value, Kernel) and found.setdefault(value.name, value) is not value:
                    raise ValueError(f"two kernels are named {value.name}")
    return list(found.values())


def is_host_only(source: str) -> bool:
    """A module stays off the device when its docstring ends with "Host only."."""
    return (ast.get_docstring(ast.parse(source)) or "").endswith("Host only.")


def on_device(kernel: Kernel[..., Any]) -> bool:
    return not is_host_only(Path(kernel.function.__code__.co_filename).read_text("utf-8"))


def device_modules(only: str = "") -> Iterator[tuple[str, str]]:
    """Each module's path within `udstr`, and its text."""
    for backend in "viper", "plain":
        yield f"{backend}/__init__.py", banner("dstr.kernels")
    for kernel in filter(on_device, all_kernels(only)):
        flat, first_line = flatten(kernel), banner(kernel.function.__module__)
        yield f"viper/{kernel.name}.py", first_line + emit.viper(flat)
        yield f"plain/{kernel.name}.py", first_line + emit.plain(flat)
    core = Path(dstr.core.__file__).parent
    texts: dict[str, list[str]] = {}  # by folder, so that an error loads few
    for path in sorted(core.rglob("*.py")):
        relative = path.relative_to(core).as_posix()
        module = "dstr.core." + relative.removesuffix(".py").replace("/", ".")
        source, group = path.read_text("utf-8"), path.parent.name
        if not is_host_only(source):
            source = lift_texts(source, group, texts.setdefault(group, []))
            if only in module:
                yield f"core/{relative}", banner(module) + port(source)
    if only in "dstr.core":
        yield "texts/__init__.py", banner("dstr.core")
        for group in filter(texts.get, texts):
            yield f"texts/{group}.py", banner("dstr.core") + texts_module(texts[group])
