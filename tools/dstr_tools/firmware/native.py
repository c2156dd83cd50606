"""Compile a kernel with LLVM, to machine code that stands alone wherever it is loaded."""

import os
import re
import subprocess
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Any

import llvmlite.binding as binding
from elftools.elf.constants import SH_FLAGS
from elftools.elf.elffile import ELFFile

from dstr.jit import Kernel
from dstr_tools.firmware import mpy
from dstr_tools.firmware.boards import instruction_set
from dstr_tools.firmware.cache import cached
from dstr_tools.firmware.mpy import CompileError
from dstr_tools.generate import llvm
from dstr_tools.generate.flatten import flatten


@dataclass(frozen=True)
class Target:
    triple: str
    cpu: str
    features: str
    word_bits: int = 32


TARGETS = {
    "armv6m": Target("thumbv6m-none-eabi", "cortex-m0plus", "+strict-align"),
    "armv7m": Target("thumbv7m-none-eabi", "cortex-m3", "+strict-align"),
    "rv32imc": Target("riscv32-none-elf", "generic-rv32", "+m,+c,-relax"),
    "xtensawin": Target("xtensa", "generic", "+windowed,+density,+mul32,+mul16,+minmax,+sext,+nsa"),
    "x64": Target("x86_64-none-elf", "x86-64", "", word_bits=64),
}
_XTENSA = TARGETS["xtensawin"]

# No call of memcpy, no floating-point register, and no table that would need an address.
_ATTRIBUTES = 'optsize nounwind noimplicitfloat "no-builtins" "no-jump-tables"="true"'
_XTENSA_JUMP = 0x06  # under 18 bits of distance, counted from 4 bytes on


def module(kernel: Kernel[..., Any], architecture: str) -> bytes:
    """The kernel as an .mpy file."""
    return mpy.module_around(_code_of(_object(kernel, architecture)), kernel.name, architecture)


def origins(kernel: Kernel[..., Any], architecture: str) -> dict[int, tuple[str, str, int]]:
    """For the offset of each run of its code, the function, file and line that it comes from."""
    elf = _object(kernel, architecture)
    lines = elf.get_dwarf_info(relocate_dwarf_sections=False)
    rows = lines.line_program_for_CU(next(lines.iter_CUs())).get_entries()
    places, skip = list(flatten(kernel).origins.values()), len(_jump_to_entry(elf))
    states = (row.state for row in rows if row.state and row.state.line)
    return {state.address + skip: places[state.line - 1] for state in states}


def _object(kernel: Kernel[..., Any], architecture: str) -> ELFFile:
    target = TARGETS[instruction_set(architecture)]
    text = llvm.module(flatten(kernel), target.word_bits, _ATTRIBUTES)
    tools = binding.llvm_version_info, Path(__file__).read_bytes(), target is _XTENSA and _llc()
    # The loop passes may call a library: to divide, say, for the count of a loop's turns.
    for loop_passes in True, False:
        arguments = text, target, loop_passes
        elf = ELFFile(BytesIO(cached((arguments, tools), lambda: _compile(*arguments))))  # noqa: B023
        if not (extras := _beyond_code(elf)):
            return elf
    raise CompileError(f"kernel {kernel.name} for {architecture} does not stand alone: {extras}")


def _compile(text: str, target: Target, loop_passes: bool) -> bytes:
    # llvmlite has no Xtensa, so that code is optimised as for the processor most like it.
    machine = _machine(TARGETS["rv32imc"] if target is _XTENSA else target)
    code = binding.parse_assembly(text, binding.create_context())
    code.triple, code.data_layout = machine.triple, str(machine.target_data)
    code.verify()
    builder = binding.create_pass_builder(machine, binding.PipelineTuningOptions(speed_level=2))
    if loop_passes:
        passes = builder.getModulePassManager()
    else:
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
    passes.run(code, builder)
    if target is _XTENSA:
        return xtensa_object(re.sub(r"^target .*", "", str(code), flags=re.MULTILINE))
    return bytes(machine.emit_object(code))


@cache
def _machine(target: Target) -> Any:
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    return binding.Target.from_triple(target.triple).create_target_machine(
        target.cpu, target.features, opt=2, reloc="static", codemodel="small"
    )


def xtensa_object(text: str) -> bytes:
    """IR, compiled by `llc` to an ELF object."""
    flags = f"-mtriple={_XTENSA.triple}", f"-mattr={_XTENSA.features}", "-filetype=obj"
    done = subprocess.run([_llc()[0], *flags], input=text.encode(), capture_output=True)
    if done.returncode:
        raise CompileError(f"{_llc()[0]} fails: {done.stderr.decode().strip()[:400]}")
    return done.stdout


@cache
def _llc() -> tuple[str, str]:
    """The path and version of the first `llc`, or `llc-22` and the like, that knows the ESP32."""
    for folder in os.get_exec_path():
        for path in sorted(Path(folder).glob("llc*"), reverse=True):
            if re.fullmatch(r"llc(-\d+|\.exe)?", path.name) and os.access(path, os.X_OK):
                asked = [path, "-mtriple=xtensa", "-mcpu=help"]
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
    (entry,) = elf.get_section_by_name(".symtab").get_symbol_by_name("entry")
    if elf["e_machine"] == "EM_XTENSA":
        return int(entry["st_value"] << 6 | _XTENSA_JUMP).to_bytes(4, "little")
    assert entry["st_value"] < 2, "the entry comes first"  # Thumb sets bit 0
    return b""
