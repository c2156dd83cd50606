"""Build a bundle, and put it in a folder in place of an earlier one."""

import re
from collections.abc import Collection
from pathlib import Path
from tempfile import TemporaryDirectory

from dstr_tools.firmware.compiler import compile_modules
from dstr_tools.firmware.linking import flat, is_linked
from dstr_tools.firmware.micropython import own_architecture, run_script
from dstr_tools.firmware.selection import (
    DEFAULT_FEATURES,
    all_modules,
    complete,
    modules_for,
)
from dstr_tools.generate.files import package_folder

_RELEASED = Path(__file__).with_name("released_modules.txt")


def build(
    features: Collection[str], backends: Collection[str], architecture: str | None, source: bool
) -> dict[str, bytes]:
    """Each file's path within `udstr`, and its bytes. `backends` are native, viper or plain."""
    paths = modules_for(features, ["viper" if kind == "native" else kind for kind in backends])
    if source:
        return {path: (package_folder("udstr") / path).read_bytes() for path in paths}
    return compile_modules(paths, architecture, native="native" in backends)


def write(files: dict[str, bytes], folder: Path) -> Path:
    """Nothing of an earlier bundle stays: a board would import its .py before the new .mpy."""
    target = folder / "udstr"
    _refuse_foreign_files(target)
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder, prefix=".dstr-") as scratch:
        for name, data in files.items():
            path = Path(scratch, "new", name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        if target.exists():
            target.rename(Path(scratch, "old"))
        Path(scratch, "new").rename(target)
    return target


def _refuse_foreign_files(target: Path) -> None:
    _, _, released = _RELEASED.read_text("utf-8").partition("\n")
    modules = [*all_modules(), *map(flat, filter(is_linked, all_modules()))]
    ours = {*map(_module_of, modules), *released.split()}
    for path in [target, *target.rglob("*")]:
        name = path.relative_to(target).as_posix()
        if path.is_file() and path.name[0] != "." and _module_of(name) not in ours:
            raise ValueError(
                f"{path} is no part of a bundle, and would be lost; choose another --out"
            )


def _module_of(path: str) -> str | None:
    """One name for a module as source or compiled, and for a kernel of any kind."""
    found = re.fullmatch(r"(.*)\.m?py", re.sub("^(native|plain)/", "viper/", path))
    return found and found[1]


def sizes_loaded_by(
    statement: str, architecture: str = "armv6m", kernels: str = "native"
) -> dict[str, int]:
    """The size of each file of the default bundle that a board loads to run a statement."""
    files = build(complete(DEFAULT_FEATURES), ["viper"], own_architecture(), source=False)
    with TemporaryDirectory() as folder:
        script = f"import sys, udstr\n{statement}\nprint(*sys.modules)"
        printed = run_script(script, library=write(files, Path(folder)).parent)
    names = printed.splitlines()[-1].replace(".", "/").split()
    loaded = [p for p in files if f"udstr/{p[:-4]}".removesuffix("/__init__") in names]
    # Bytecode is the same for every processor, but the kernels are not.
    sources = [path.replace(".mpy", ".py") for path in loaded if path.startswith("viper/")]
    files = {path: files[path] for path in loaded if not path.startswith("viper/")}
    files |= compile_modules(sources, architecture, native=kernels == "native")
    return {path: len(data) for path, data in files.items()}


def compact_encode_sizes() -> dict[str, int]:
    """The armv6m .mpy files that a grey compact encode loads, and their sizes."""
    return sizes_loaded_by("udstr.encode(bytes(32 * 24), 32, 24)")
