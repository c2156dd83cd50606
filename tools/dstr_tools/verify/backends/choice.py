"""The back ends by name. Some need programs that pip does not install."""

from collections.abc import Iterable

from dstr_tools.firmware.micropython import BACKENDS, MicroPythonError, command32
from dstr_tools.verify.backends import on_cpython, on_micropython
from dstr_tools.verify.backends.emulator import Emulator, shipped_source
from dstr_tools.verify.backends.processors.xtensa import find_qemu
from dstr_tools.verify.cases.jobs import Target
from dstr_tools.verify.report.faults import NotRun

_BOARDS = "armv6m", "armv7m", "rv32imc", "xtensawin"
EMULATED = *_BOARDS, *(f"native-{name}" for name in (*_BOARDS, "x64"))
_ON_32_BITS = {"rp2040": "native", "rp2040-viper": "viper"}
NAMES = *BACKENDS, "native", *EMULATED, *_ON_32_BITS


def chosen(words: Iterable[str]) -> list[str]:
    """Names or `all`, in the order in which they run."""
    names = set(words)
    if unknown := names - {*NAMES, "all"}:
        raise ValueError(f"{min(unknown)!r} is none of {', '.join(NAMES)} and all")
    return [name for name in NAMES if names & {name, "all"}]


def emulator(name: str) -> Emulator:
    kernels, _, architecture = name.rpartition("-")
    return Emulator(shipped_source, architecture=architecture, kernels=kernels or "viper")


def target(name: str, micropython: str | None, emulated: Emulator | None) -> Target:
    """Raises `NotRun` where this machine lacks what it takes."""
    if name in BACKENDS:
        return on_micropython.target(name, micropython)
    if name == "native":
        return on_micropython.bundle_target(name, "native", None, micropython)
    try:
        if name.endswith("xtensawin"):
            find_qemu()
        command = command32() if name in _ON_32_BITS else None
    except (ValueError, MicroPythonError) as error:
        raise NotRun(str(error)) from None
    if emulated:
        return on_cpython.target(name, emulated)
    return on_micropython.bundle_target(name, _ON_32_BITS[name], "armv6m", command)
