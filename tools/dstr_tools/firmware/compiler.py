"""Compile `udstr`'s modules to .mpy files."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import PurePath

from dstr_tools.firmware import mpy
from dstr_tools.generate.device import all_kernels
from dstr_tools.generate.files import package_folder


def compile_modules(
    paths: Iterable[str], architecture: str | None, native: bool = False
) -> dict[str, bytes]:
    """The .mpy file of each path within `udstr`. Only viper kernels need an architecture.

    With `native`, LLVM's code in the folder native/ takes the place of all in viper/.
    """

    def compile_module(path: str) -> tuple[str, bytes]:
        source = (package_folder("udstr") / path).read_text("utf-8")
        return path.removesuffix(".py") + ".mpy", mpy.compile_source(source, path, architecture)

    paths = list(paths)
    replaced = [path for path in paths if native and path.startswith("viper/")]
    with ThreadPoolExecutor() as pool:
        files = dict(pool.map(compile_module, (path for path in paths if path not in replaced)))
    for name in (PurePath(path).stem for path in replaced):
        files[f"native/{name}.mpy"] = _native_module(name, str(architecture))
    return files


def _native_module(name: str, architecture: str) -> bytes:
    from dstr_tools.firmware import native  # LLVM takes a while to load

    if name == "__init__":
        return mpy.compile_source("", name, None)
    return native.module(next(k for k in all_kernels() if k.name == name), architecture)
