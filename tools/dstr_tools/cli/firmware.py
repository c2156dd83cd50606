"""`dstr firmware`: the files to copy to a board."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from dstr_tools.cli.arguments import flag, one_of
from dstr_tools.firmware import bundle
from dstr_tools.firmware.boards import ARCHITECTURES, BOARDS, default_kernels, first_micropython
from dstr_tools.firmware.compiler import compile_modules
from dstr_tools.firmware.micropython import BACKENDS
from dstr_tools.firmware.ram import ram_by_job
from dstr_tools.firmware.selection import DEFAULT_FEATURES, FEATURES, complete

_FLASH_BLOCK = 4096
# A loaded module's dictionary, names and functions: half of what a 64-bit MicroPython takes.
_MODULE_OVERHEAD = 350
_KERNELS_HELP = "By default native on ARM, and viper on an ESP32; both is viper and plain"
_FEATURES_HELP = (
    f"Any of {', '.join(FEATURES)}, lossless or all, with commas between. "
    f"By default {', '.join(DEFAULT_FEATURES)}."
)


def command(
    board: Annotated[str, one_of(tuple(BOARDS), "The chip")],
    out: Annotated[Path, typer.Option(help="The folder to write udstr/ in.", file_okay=False)],
    features: Annotated[list[str] | None, typer.Option(help=_FEATURES_HELP)] = None,
    kernels: Annotated[str | None, one_of(("native", *BACKENDS, "both"), _KERNELS_HELP)] = None,
    arch: Annotated[str | None, one_of(ARCHITECTURES, "In place of the board's")] = None,
    source: Annotated[bool, flag("--source", "Write .py files, not .mpy.")] = False,
) -> None:
    """Write the modules that a board needs for the features asked for."""
    try:
        chosen = complete(",".join(features or DEFAULT_FEATURES).lower().replace(",", " ").split())
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--features") from None
    circuitpython = BOARDS[board] is None
    kernels = kernels or default_kernels(board, arch, source)
    source = source or circuitpython
    if circuitpython and kernels != "plain":
        raise typer.BadParameter("CircuitPython runs no machine code", param_hint="--kernels")
    if source and kernels == "native":
        raise typer.BadParameter("native kernels have no source", param_hint="--source")
    if arch and (source or kernels == "plain"):
        raise typer.BadParameter("only precompiled machine code has one", param_hint="--arch")
    architecture = arch or BOARDS[board]

    files = bundle.build(chosen, BACKENDS if kernels == "both" else [kernels], architecture, source)
    compiled = compile_modules(files, architecture) if source else files
    folder = shlex.quote(str(bundle.write(files, out)))

    print(f"features: {', '.join(chosen)}")
    print(f"files:    {len(files)} in {folder}, {_kind(files, kernels, architecture)}")
    print(f"flash:    {_flash(files)}")
    print(f"RAM:      {_code_ram(compiled, kernels)}")
    _print_jobs(chosen, compiled, "viper" if kernels == "both" else kernels)
    if circuitpython:
        print("copy to the CIRCUITPY drive (while that is mounted, mpremote cannot write):")
        print(f"  cp -r {folder} /media/$USER/CIRCUITPY/lib/")
    else:
        print("copy to the board:")
        print(f"  mpremote cp -r {folder} :")


def _kind(files: dict[str, bytes], kernels: str, architecture: str | None) -> str:
    if "__init__.py" in files:
        return f"source with {kernels} kernels"
    if kernels == "plain":
        return "bytecode for MicroPython 1.19 or later"
    return (
        f"bytecode and {'native' if kernels == 'native' else 'viper'} {architecture} machine code "
        f"for MicroPython {first_micropython(str(architecture))} or later"
    )


def _flash(files: dict[str, bytes]) -> str:
    sizes = [len(data) for data in files.values()]
    blocks = sum(-(-size // _FLASH_BLOCK) for size in sizes)
    return (
        f"{sum(sizes):,} bytes; {blocks * _FLASH_BLOCK:,} where each file takes whole 4 KB blocks"
    )


def _code_ram(compiled: dict[str, bytes], kernels: str) -> str:
    """A board loads one kind of kernel, and holds in RAM all that it loads."""
    unused = "viper/" if kernels == "plain" else "plain/"
    sizes = {path: len(data) for path, data in compiled.items() if not path.startswith(unused)}
    native = sum(size for path, size in sizes.items() if path.startswith(("native/", "viper/")))
    total = sum(sizes.values()) + _MODULE_OVERHEAD * len(sizes)
    executable = f", {native:,} of them executable" if native else ""
    return f"about {total:,} bytes of code if every module is loaded{executable}"


def _print_jobs(features: list[str], compiled: dict[str, bytes], kernels: str) -> None:
    sizes = {Path(p).stem: len(data) for p, data in compiled.items() if p.startswith(f"{kernels}/")}
    jobs = ram_by_job(features, sizes)
    if not jobs:
        print("          the frame and the working buffers come on top")
        return
    print("          a whole job at 320x240, with its code, buffers and any frame:")
    print(f"{'grey':>55}{'RGB565':>9}")
    for job, amounts in jobs.items():
        print(f"            {job:36}" + "  ".join(f"{-(-n // 1024):4} KB" for n in amounts))
