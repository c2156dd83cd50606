"""A Cortex-M0, a Cortex-M4, an RV32 or an x86-64, in Unicorn."""

import ctypes
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from threading import Thread
from typing import Any

import numpy as np
import unicorn
from unicorn import arm_const as arm
from unicorn import riscv_const as riscv
from unicorn import x86_const as x86
from unicorn.unicorn_py3.unicorn import Uc, UcError, uclib

from dstr_tools.verify.backends.processors import processor
from dstr_tools.verify.backends.processors.processor import (
    CODE,
    EXIT,
    FIRMWARE,
    IDENTITY,
    PAGE,
    SELF,
    OutOfBounds,
    firmware_tables,
    instructions_run,
    whole_pages,
)
from dstr_tools.verify.report.faults import Fault

_STACK, _STACK_BYTES = 0x1000_0000, 0x4000
_SLOTS, _SLOT_BYTES = 0x2000_0000, 0x0400_0000  # far apart, so a stray index lands in none


@dataclass(frozen=True)
class Model:
    kind: tuple[int, int, int | None]  # Unicorn's architecture, mode and processor
    arguments: tuple[int, ...]  # registers, as are the next four
    result: int
    stack: int
    link: int | None  # or else the return address is on the stack
    counter: int
    identity: bytes  # a function that returns its first argument
    length_of: Callable[[bytes], int] | None  # an instruction, by its first two bytes
    word_bytes: int = 4
    thumb: int = 0  # the bit that Thumb sets in the address of code


def _thumb(cpu: int) -> Model:
    return Model(
        (unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB, cpu),
        (arm.UC_ARM_REG_R0, arm.UC_ARM_REG_R1, arm.UC_ARM_REG_R2, arm.UC_ARM_REG_R3),
        *(arm.UC_ARM_REG_R0, arm.UC_ARM_REG_SP, arm.UC_ARM_REG_LR, arm.UC_ARM_REG_PC),
        identity=b"\x70\x47",  # bx lr
        length_of=lambda start: 4 if start[1] >= 0xE8 else 2,
        thumb=1,
    )


MODELS = {
    "armv6m": _thumb(arm.UC_CPU_ARM_CORTEX_M0),  # the only one that faults when unaligned
    "armv7m": _thumb(arm.UC_CPU_ARM_CORTEX_M3),
    "rv32imc": Model(
        (unicorn.UC_ARCH_RISCV, unicorn.UC_MODE_RISCV32, riscv.UC_CPU_RISCV32_SIFIVE_E31),
        tuple(range(riscv.UC_RISCV_REG_A0, riscv.UC_RISCV_REG_A4)),
        *(riscv.UC_RISCV_REG_A0, riscv.UC_RISCV_REG_SP),
        *(riscv.UC_RISCV_REG_RA, riscv.UC_RISCV_REG_PC),
        identity=b"\x82\x80",  # ret
        length_of=lambda start: 4 if start[0] & 3 == 3 else 2,
    ),
    "x64": Model(
        (unicorn.UC_ARCH_X86, unicorn.UC_MODE_64, None),
        (x86.UC_X86_REG_RDI, x86.UC_X86_REG_RSI, x86.UC_X86_REG_RDX, x86.UC_X86_REG_RCX),
        *(x86.UC_X86_REG_RAX, x86.UC_X86_REG_RSP, None, x86.UC_X86_REG_RIP),
        identity=b"\x48\x89\xf8\xc3",  # mov rax, rdi; ret
        length_of=None,
        word_bytes=8,
    ),
}


class UnicornProcessor:
    """It either counts instructions, or faults at the bytes on either side of a buffer."""

    def __init__(self, model: Model, code: bytes, count: bool) -> None:
        self.model, self.code, self.count = model, code, count
        self.fault: Fault | None = None
        self.spans: dict[int, range] = {}
        self.capacities: dict[int, int] = {}
        self.guards: dict[tuple[int, int], int] = {}
        self.cpu = Uc(*model.kind)
        self.cpu.ctl_set_tcg_buffer_size(8 << 20)
        self.cpu.hook_add(unicorn.UC_HOOK_MEM_INVALID, self._stray)
        executable = unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC
        self.cpu.mem_map(FIRMWARE, PAGE, executable)
        self.cpu.mem_map(CODE, whole_pages(len(code)), executable)
        self.cpu.mem_map(_STACK, _STACK_BYTES, unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE)
        self.cpu.mem_write(CODE, code)
        self.cpu.mem_write(IDENTITY, model.identity)
        for address, words in firmware_tables(IDENTITY | model.thumb).items():
            self._write_words(address, words)
        self.steps = np.zeros(len(code) + 1, np.int64)  # from each byte's turns to the next's
        if count:
            self._count_blocks()

    def _count_blocks(self) -> None:
        """Through Unicorn's C interface: a hook in Python would take twenty times as long."""
        hook, steps = _block_hook().ctypes, ctypes.c_void_p(self.steps.ctypes.data)
        span = ctypes.c_uint64(CODE), ctypes.c_uint64(CODE + len(self.code) - 1)
        handle = ctypes.byref(ctypes.c_size_t())
        if uclib.uc_hook_add(self.cpu._uch, handle, unicorn.UC_HOOK_BLOCK, hook, steps, *span):
            raise RuntimeError("Unicorn refuses to count blocks")

    def turns(self) -> dict[int, int]:
        if not self.model.length_of:
            raise ValueError("instructions are counted on boards' processors only")
        return dict(instructions_run(self.code, self.steps.cumsum().tolist(), self.model.length_of))

    def place(self, slot: int, data: bytes, alignment: int) -> int:
        """Copy a buffer in, to an address that is a multiple of `alignment` but not of twice it."""
        base = _SLOTS + slot * _SLOT_BYTES
        span = range(base + alignment, base + alignment + len(data))
        if span.stop >= base + _SLOT_BYTES // 2:
            raise ValueError(f"a buffer of {len(data)} bytes is too large to emulate")
        if span.stop - base >= self.capacities.get(slot, 0):
            if slot in self.capacities:
                self.cpu.mem_unmap(base, self.capacities[slot])
            self.capacities[slot] = whole_pages(span.stop - base)
            access = unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE
            self.cpu.mem_map(base, self.capacities[slot], access)
        self.spans[slot] = span
        self.cpu.mem_write(span.start, data)
        return span.start

    def read(self, address: int, size: int) -> bytearray:
        return bytearray(self.cpu.mem_read(address, size)) if size else bytearray()

    def call(self, words: list[int]) -> int:
        model = self.model
        if not self.count:
            self._guard()
        arguments = _STACK + _STACK_BYTES - 0x200
        self._write_words(arguments, words)
        for register, value in zip(model.arguments, (SELF, len(words), 0, arguments), strict=True):
            self.cpu.reg_write(register, value)
        if model.link:
            self.cpu.reg_write(model.link, EXIT | model.thumb)
            self.cpu.reg_write(model.stack, arguments)
        else:
            self._write_words(arguments - model.word_bytes, [EXIT])
            self.cpu.reg_write(model.stack, arguments - model.word_bytes)
        self.fault = None
        _deadlines()[self.cpu] = time.monotonic() + processor.PATIENCE
        try:
            self.cpu.emu_start(CODE | model.thumb, EXIT)
        except UcError as error:
            unaligned = error.errno == unicorn.UC_ERR_EXCEPTION and model.thumb
            cause = "makes an unaligned access" if unaligned else f"stops the processor: {error}"
            raise self.fault or Fault(cause) from None
        finally:
            del _deadlines()[self.cpu]
        if self.fault:
            raise self.fault
        if self.cpu.reg_read(model.counter) != EXIT:
            raise Fault(f"has not returned after {processor.PATIENCE} s")
        result = self.cpu.reg_read(model.result).to_bytes(model.word_bytes, "little")
        return int.from_bytes(result, "little", signed=True)

    def _guard(self) -> None:
        """One hook for each gap between buffers, and no more: every access walks the list."""
        spans = [self.spans[slot] for slot in sorted(self.spans)]
        firsts = _SLOTS, *(span.stop for span in spans)
        lasts = *(span.start - 1 for span in spans), 0xFFFF_FFFF
        gaps = set(zip(firsts, lasts, strict=True))
        for gap in self.guards.keys() - gaps:
            self.cpu.hook_del(self.guards.pop(gap))
        either = unicorn.UC_HOOK_MEM_READ | unicorn.UC_HOOK_MEM_WRITE
        for gap in gaps - self.guards.keys():
            self.guards[gap] = self.cpu.hook_add(either, self._stray, None, *gap)

    def _write_words(self, address: int, words: list[int]) -> None:
        cells = np.array(words, np.int64).astype(f"<i{self.model.word_bytes}")
        self.cpu.mem_write(address, cells.tobytes())

    def _stray(self, _: Any, access: int, address: int, *__: Any) -> None:
        slot = (address - _SLOTS + _SLOT_BYTES // 2) // _SLOT_BYTES
        if access in (unicorn.UC_MEM_FETCH_UNMAPPED, unicorn.UC_MEM_FETCH_PROT):
            fault = Fault("calls into the firmware, so its machine code does not stand alone")
        else:
            fault = OutOfBounds(slot, address - self.spans.get(slot, range(0)).start)
        self.fault = self.fault or fault
        self.cpu.emu_stop()


@cache
def _block_hook() -> Any:
    import numba

    def enter(_: Any, address: int, size: int, steps: Any) -> None:
        steps[address - CODE] += 1
        steps[address - CODE + size] -= 1

    return numba.cfunc("void(voidptr, int64, int32, CPointer(int64))")(enter)


@cache
def _deadlines() -> dict[Uc, float]:
    """One thread stops whatever runs past its time here. Unicorn's own limits halve its speed."""
    deadlines: dict[Uc, float] = {}

    def watch() -> None:
        while True:
            time.sleep(0.5)
            for cpu, deadline in deadlines.copy().items():
                if time.monotonic() > deadline:
                    cpu.emu_stop()

    Thread(target=watch, daemon=True).start()
    return deadlines
