"""Compile a kernel with LLVM, to machine code that stands alone wherever it is loaded."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from functools import cache, partial
from io import BytesIO
from pathlib import Path
from typing import Any

import llvmlite
from elftools.elf.constants import SH_FLAGS
from elftools.elf.elffile import ELFFile

from dstr.jit import Kernel
from dstr_tools.firmware import mpy
from dstr_tools.firmware.boards import instruction_set
from dstr_tools.firmware.cache import cached
from dstr_tools.firmware.mpy import CompileError
from dstr_tools.generate import llvm
from dstr_tools.generate.flatten import flatten

# No call of memcpy, no floating-point register, and no table that would need an address.
_ATTRIBUTES = 'optsize nounwind noimplicitfloat "no-builtins" "no-jump-tables"="true"'
# Strength reduction gives each cell that a loop reaches a pointer of its own, and spills them.
_SWITCHES = ("-disable-lsr",)
# With only eight registers, it pays to keep the source's order and to make constants anew.
_THUMB_1_SWITCHES = (
    *_SWITCHES, "-disable-machine-licm", "-disable-constant-hoisting", "-disable-machine-cse",
    "-pre-RA-sched=source",
)  # fmt: skip


@dataclass(frozen=True)
class Target:
    triple: str
    cpu: str
    features: str
    switches: tuple[str, ...] = _SWITCHES
    # The first that gives code which stands alone. All passes together may call a library: to
    # divide, say, for the count of a loop's turns.
    passes: tuple[str, ...] = "all", "few"
    scarce: tuple[str, ...] = ()  # registers
    word_bits: int = 32


TARGETS = {
    "armv6m": Target(
        "thumbv6m-none-eabi",
        "cortex-m0plus",
        "+strict-align",
        _THUMB_1_SWITCHES,
        passes=("few",),
        scarce=tuple(f"r{n}" for n in range(8)),
    ),
    "armv7m": Target("thumbv7m-none-eabi", "cortex-m3", "+strict-align"),
    "rv32imc": Target("riscv32-none-elf", "generic-rv32", "+m,+c,-relax"),
    "xtensawin": Target("xtensa", "generic", "+windowed,+density,+mul32,+mul16,+minmax,+sext,+nsa"),
    "x64": Target("x86_64-none-elf", "x86-64", "", word_bits=64),
}
_XTENSA = TARGETS["xtensawin"]
_PROCESS = Path(__file__).with_name("llvm_process.py")
_XTENSA_JUMP = 0x06  # under 18 bits of distance, counted from 4 bytes on


def module(kernel: Kernel[..., Any], architecture: str) -> bytes:
    """The kernel as an .mpy file."""
    return mpy.module_around(_code_of(_object(kernel, architecture)), kernel.name, architecture)


def origins(kernel: Kernel[..., Any], architecture: str) -> dict[int, tuple[str, str, int]]:
    """For the offset of each run of its code, the function, file and line that it comes from."""
    elf = _object(kernel, architecture)
    lines = elf.get_dwarf_info(relocate_dwarf_sections=False)
    rows = lines.line_program_for_CU(next(lines.iter_CUs())).get_entries()
    places = list(flatten(kernel).origins.values())
    skip = len(_jump_to_entry(elf)) + _entry(elf)
    states = (row.state for row in rows if row.state and row.state.line)
    return {state.address + skip: places[state.line - 1] for state in states}


def _object(kernel: Kernel[..., Any], architecture: str) -> ELFFile:
    target = TARGETS[instruction_set(architecture)]
    text = llvm.module(flatten(kernel), target.word_bits, _ATTRIBUTES, target.scarce)
    tools = llvmlite.__version__, _PROCESS.read_bytes(), target is _XTENSA and find_llc()
    for passes in target.passes:
        work = partial(_compile, text, target, passes)
        elf = ELFFile(BytesIO(cached((work.args, tools), work)))
        if not (extras := _beyond_code(elf)):
            return elf
    raise CompileError(f"kernel {kernel.name} for {architecture} does not stand alone: {extras}")


def _compile(text: str, target: Target, passes: str) -> bytes:
    # llvmlite has no Xtensa, so that code is optimised as for the processor most like it.
    like, output = (TARGETS["rv32imc"], "ir") if target is _XTENSA else (target, "object")
    settings = like.triple, like.cpu, like.features, passes, output, *target.switches
    made = _run([sys.executable, "-P", str(_PROCESS), *settings], text.encode())
    return xtensa_object(re.sub(rb"(?m)^target .*", b"", made)) if target is _XTENSA else made


def xtensa_object(text: bytes) -> bytes:
    """IR, compiled by `llc` to an ELF object."""
    flags = f"-mtriple={_XTENSA.triple}", f"-mattr={_XTENSA.features}", *_XTENSA.switches
    return _run([find_llc()[0], *flags, "-filetype=obj"], text)


def _run(command: list[str], text: bytes) -> bytes:
    done = subprocess.run(command, input=text, capture_output=True)
    if done.returncode:
        raise CompileError(f"LLVM fails: {done.stderr.decode(errors='replace').strip()[-400:]}")
    return done.stdout


@cache
def find_llc() -> tuple[str, str]:
    """The path and version of the first `llc`, or `llc-22` and the like, that knows the ESP32."""
    for folder in os.get_exec_path():
        for path in sorted(Path(folder).glob("llc*"), reverse=True):
            if re.fullmatch(r"llc(-\d+|\.exe)?", path.name) and os.access(path, os.X_OK):
                asked = [str(path), "-mtriple=xtensa", "-mcpu=help"]
                if b"esp32" in subprocess.run(asked, input=b"", capture_output=True).stderr:
                    version = subprocess.check_output([path, "--version"], text=True)
                    return str(path), re.sub("Host CPU.*", "", version)
    raise CompileError(
        "native kernels for Xtensa need an `llc` on the path that knows it, "
        "such as that of Debian's llvm-22; or use --kernels viper"
    )


def _beyond_code(elf: ELFFile) -> str:
    """The sections that a loader would have to place or apply, which MicroPython's will not."""
    return ", ".join(
        section.name
        for section in elf.iter_sections()
        if section.name not in (".text", ".ARM.exidx")
        and (section["sh_flags"] & SH_FLAGS.SHF_ALLOC or section.name.endswith(".text"))
    )


def _code_of(elf: ELFFile) -> bytes:
    """Whole words, since an ESP32 copies no less to executable RAM."""
    code = _jump_to_entry(elf) + bytes(elf.get_section_by_name(".text").data())
    return code + bytes(-len(code) % 4)


def _jump_to_entry(elf: ELFFile) -> bytes:
    """The firmware calls offset 0, where Xtensa wants its constants."""
    if elf["e_machine"] == "EM_XTENSA":
        return (_entry(elf) << 6 | _XTENSA_JUMP).to_bytes(4, "little")
    assert _entry(elf) == 0, "the entry comes first"
    return b""


def _entry(elf: ELFFile) -> int:
    (symbol,) = elf.get_section_by_name(".symtab").get_symbol_by_name("entry")
    return int(symbol["st_value"]) & ~1  # Thumb sets bit 0
