"""Compile `udstr`'s modules to .mpy files."""

import subprocess
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from dstr_tools.generate.files import package_folder


def compile_modules(paths: Iterable[str], architecture: str | None) -> dict[str, bytes]:
    """The .mpy file of each path within `udstr`. Only viper kernels need an architecture."""
    import mpy_cross

    def compile_module(path: str) -> tuple[str, bytes]:
        with TemporaryDirectory() as scratch:
            target = Path(scratch, "module.mpy")
            # -O3 drops line numbers, which would take RAM.
            flags = ["-O3", "-s", path, "-o", target, *architecture_flag]
            compiler = mpy_cross.run(*flags, root / path, stderr=subprocess.PIPE, text=True)
            complaint = compiler.communicate()[1]
            if compiler.returncode:
                raise ValueError(f"mpy-cross cannot compile udstr/{path}: {complaint.strip()}")
            return path.removesuffix(".py") + ".mpy", target.read_bytes()

    root = package_folder("udstr")
    architecture_flag = [f"-march={architecture}"] if architecture else []
    with ThreadPoolExecutor() as pool:
        return dict(pool.map(compile_module, paths))
