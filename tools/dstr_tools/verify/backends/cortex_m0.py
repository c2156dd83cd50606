"""One viper function on an emulated Cortex-M0, with just enough of the firmware around it."""

import struct
import time
from collections import Counter
from functools import cache
from threading import Thread
from typing import Any

import unicorn
from unicorn import arm_const
from unicorn.unicorn_py3.unicorn import Uc, UcError

from dstr_tools.verify.report.faults import Fault

_PAGE = 0x1000
_FIRMWARE, _CODE, _STACK, _STACK_BYTES = 0x1000, 0x10000, 0x1000_0000, 0x4000
_SLOTS, _SLOT_BYTES = 0x2000_0000, 0x0400_0000  # far apart, so a stray index lands in none
_SELF, _CONTEXT, _CONSTANTS, _FUNCTIONS, _IDENTITY, _EXIT = range(_FIRMWARE, 0x1C00, 0x200)
_BX_LR = b"\x70\x47"
PATIENCE = 120.0  # seconds for one call: longer is an endless loop


class CortexM0:
    """Slot n holds one buffer. With `guarded`, the bytes on either side of it fault too."""

    def __init__(self, code: bytes, guarded: bool) -> None:
        self.code, self.guarded = code, guarded
        self.fault: Fault | None = None
        self.blocks: Counter[tuple[int, int]] = Counter()
        self.spans: dict[int, range] = {}
        self.capacities: dict[int, int] = {}
        self.guards: dict[tuple[int, int], int] = {}
        self.cpu = Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB)
        self.cpu.ctl_set_cpu_model(arm_const.UC_CPU_ARM_CORTEX_M0)  # faults when unaligned
        self.cpu.ctl_set_tcg_buffer_size(8 << 20)
        self.cpu.hook_add(unicorn.UC_HOOK_MEM_INVALID, self._stray)
        self.cpu.mem_map(_FIRMWARE, _PAGE, unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC)
        self.cpu.mem_map(_CODE, _pages(len(code)), unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC)
        self.cpu.mem_map(_STACK, _STACK_BYTES, unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE)
        self.cpu.mem_write(_CODE, code)
        # The code finds the firmware's functions through self, its context and its constants.
        self._write_words(_SELF, [_CONTEXT] * 4)
        self._write_words(_CONTEXT, [_CONSTANTS] * 4)
        self._write_words(_CONSTANTS, [_FUNCTIONS] * 16)
        # None, False, True, and the two that convert values. A call of any other faults.
        self._write_words(_FUNCTIONS, [0, 0, 1, _IDENTITY | 1, _IDENTITY | 1])
        self.cpu.mem_write(_IDENTITY, _BX_LR)

    def count_instructions(self) -> None:
        blocks = self.blocks

        def enter(_: Any, address: int, size: int, __: Any) -> None:
            blocks[address, size] += 1

        self.cpu.hook_add(unicorn.UC_HOOK_BLOCK, enter, None, _CODE, _CODE + len(self.code))

    def instructions(self) -> int:
        """How many of the function's own have run since `count_instructions`."""
        total = 0
        for (address, size), turns in self.blocks.items():
            at = address - _CODE
            while at < address - _CODE + size:
                at += 4 if self.code[at + 1] >= 0xE8 else 2
                total += turns
        return total

    def place(self, slot: int, data: bytes, alignment: int) -> int:
        """Copy a buffer in, to an address that is a multiple of `alignment` but not of twice it."""
        base = _SLOTS + slot * _SLOT_BYTES
        span = range(base + alignment, base + alignment + len(data))
        if span.stop >= base + _SLOT_BYTES // 2:
            raise ValueError(f"a buffer of {len(data)} bytes is too large to emulate")
        if span.stop - base >= self.capacities.get(slot, 0):
            if slot in self.capacities:
                self.cpu.mem_unmap(base, self.capacities[slot])
            self.capacities[slot] = _pages(span.stop - base)
            access = unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE
            self.cpu.mem_map(base, self.capacities[slot], access)
        self.spans[slot] = span
        self.cpu.mem_write(span.start, data)
        return span.start

    def read(self, address: int, size: int) -> bytearray:
        return bytearray(self.cpu.mem_read(address, size)) if size else bytearray()

    def call(self, words: list[int]) -> int:
        """Call it as the firmware does, f(self, n_args, n_kw, args), but on raw words."""
        if self.guarded:
            self._guard()
        arguments = _STACK + _STACK_BYTES - 0x100
        self._write_words(arguments, words)
        self.cpu.reg_write(arm_const.UC_ARM_REG_R0, _SELF)
        self.cpu.reg_write(arm_const.UC_ARM_REG_R1, len(words))
        self.cpu.reg_write(arm_const.UC_ARM_REG_R2, 0)
        self.cpu.reg_write(arm_const.UC_ARM_REG_R3, arguments)
        self.cpu.reg_write(arm_const.UC_ARM_REG_SP, arguments)
        self.cpu.reg_write(arm_const.UC_ARM_REG_LR, _EXIT | 1)
        self.fault = None
        _deadlines()[self.cpu] = time.monotonic() + PATIENCE
        try:
            self.cpu.emu_start(_CODE | 1, _EXIT)
        except UcError as error:
            unaligned = error.errno == unicorn.UC_ERR_EXCEPTION
            cause = "makes an unaligned access" if unaligned else f"stops the processor: {error}"
            raise self.fault or Fault(cause) from None
        finally:
            del _deadlines()[self.cpu]
        if self.fault:
            raise self.fault
        if self.cpu.reg_read(arm_const.UC_ARM_REG_PC) != _EXIT:
            raise Fault(f"has not returned after {PATIENCE} s")
        result: int = self.cpu.reg_read(arm_const.UC_ARM_REG_R0)
        return result - (result >> 31 << 32)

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
        self.cpu.mem_write(address, struct.pack(f"<{len(words)}I", *(w % 2**32 for w in words)))

    def _stray(self, _: Any, access: int, address: int, *__: Any) -> None:
        slot = (address - _SLOTS + _SLOT_BYTES // 2) // _SLOT_BYTES
        if access in (unicorn.UC_MEM_FETCH_UNMAPPED, unicorn.UC_MEM_FETCH_PROT):
            fault = Fault("calls into the firmware, so its machine code does not stand alone")
        else:
            fault = OutOfBounds(slot, address - self.spans.get(slot, range(0)).start)
        self.fault = self.fault or fault
        self.cpu.emu_stop()


class OutOfBounds(Fault):
    def __init__(self, slot: int, offset: int) -> None:
        super().__init__("reaches outside all its buffers")
        self.slot, self.offset = slot, offset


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


def _pages(size: int) -> int:
    return (size // _PAGE + 1) * _PAGE
