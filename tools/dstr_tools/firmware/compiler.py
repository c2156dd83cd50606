"""Compile `udstr`'s modules to .mpy files."""

import ast
import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from dstr.jit import Kernel
from dstr_tools.firmware import mpy
from dstr_tools.firmware.linking import is_linked, link
from dstr_tools.firmware.naming import stripped
from dstr_tools.firmware.native import module as llvm_module
from dstr_tools.generate.device import all_kernels
from dstr_tools.generate.files import package_folder


def compile_modules(
    paths: Iterable[str], architecture: str | None, native: bool = False
) -> dict[str, bytes]:
    """The .mpy file of each path within `udstr` that linking leaves.

    Only viper kernels need an architecture. With `native`, LLVM's code in the folder native/ takes
    the place of all in viper/.
    """

    def compile_module(path: str) -> tuple[str, bytes]:
        stem = path.removesuffix(".py")
        if native and stem.startswith("viper/"):
            name = stem.removeprefix("viper/")
            return f"native/{name}.mpy", _native_module(kernels.get(name), str(architecture))
        source = linked.get(path) or (package_folder("udstr") / path).read_text("utf-8")
        if path == "runtime.py":
            source = ast.unparse(stripped(source))
        # Each file's own name for tracebacks would be one more string in RAM.
        return f"{stem}.mpy", mpy.compile_source(source, "udstr", architecture)

    paths = list(paths)
    linked = link(paths) if "__init__.py" in paths else {}
    paths = [*linked, *(path for path in paths if not (linked and is_linked(path)))]
    kernels = {kernel.name: kernel for kernel in all_kernels()} if native else {}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return dict(pool.map(compile_module, paths))


def _native_module(kernel: Kernel[..., Any] | None, architecture: str) -> bytes:
    if kernel is None:  # the package itself
        return mpy.compile_source("", "udstr", None)
    return llvm_module(kernel, architecture)
