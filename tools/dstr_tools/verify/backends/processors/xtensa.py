"""An Xtensa, which Unicorn lacks: a small Linux program under QEMU calls the code on request."""

import mmap
import os
import select
import shutil
import signal
import struct
import subprocess
import weakref
from contextlib import ExitStack
from functools import cache
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from elftools.elf.elffile import ELFFile

from dstr_tools.firmware.native import find_llc, xtensa_object
from dstr_tools.verify.backends.processors import processor, qemu_log
from dstr_tools.verify.backends.processors.processor import (
    CODE,
    FIRMWARE,
    IDENTITY,
    PAGE,
    SELF,
    firmware_tables,
)
from dstr_tools.verify.report.faults import Fault

# Slots are shared with this process, by way of a file. As much again lies unmapped after each.
_SLOT_BITS, _SLOT_COUNT = 23, 20
_SLOTS, _SLOT_BYTES = 2 << _SLOT_BITS, 1 << _SLOT_BITS
_START = IDENTITY + 0x10
_READ, _WRITE, _MMAP, _EXIT = 12, 13, 80, 118
_SHARED_AND_FIXED = 0x11
_CAUSES = {
    -signal.SIGSEGV: "reaches outside all its buffers, or calls into the firmware",
    -signal.SIGBUS: "makes an unaligned access",
}

# First the function that stands for the firmware's. Then map the slots from stdin, and for each
# count of arguments that comes through the pipe, call the code and write its result to stdout.
# Slot 0 starts with the pipe's number, a word to read and write through, and the arguments.
# A system call has its number in a2, and its arguments in a6, a3, a4, a5, a8 and a9.
_PROGRAM = f"""
    entry a1, 32; retw
    .balign 16, 0
    movi a7, 0
map:
    movi a2, {_MMAP}; addi a6, a7, 1; slli a6, a6, {_SLOT_BITS + 1}
    movi a3, 1; slli a3, a3, {_SLOT_BITS}; movi a4, 3; movi a5, {_SHARED_AND_FIXED}
    movi a8, 0; slli a9, a7, {_SLOT_BITS - 12}; syscall
    addi a7, a7, 1; movi a2, {_SLOT_COUNT}; bne a7, a2, map
    movi a7, 1; slli a7, a7, {_SLOT_BITS + 1}
serve:
    movi a2, {_READ}; l32i a6, a7, 0; addi a3, a7, 4; movi a4, 1; syscall
    bnei a2, 1, leave
    movi a10, {SELF >> 12}; slli a10, a10, 12; l8ui a11, a7, 4; movi a12, 0; addi a13, a7, 8
    movi a8, {CODE >> 12}; slli a8, a8, 12; callx8 a8
    s32i a10, a7, 4
    movi a2, {_WRITE}; movi a6, 1; addi a3, a7, 4; movi a4, 4; syscall
    j serve
leave:
    movi a2, {_EXIT}; movi a6, 0; syscall
"""


def find_qemu() -> str:
    """Raises `ValueError` if a program that this emulator needs is missing."""
    if not (qemu := shutil.which("qemu-xtensa")):
        raise ValueError("there is no qemu-xtensa on the path; Debian's qemu-user has it")
    find_llc()
    return qemu


class XtensaProcessor:
    """Each buffer ends where its slot does, so that an access past its end faults."""

    def __init__(self, code: bytes, count: bool) -> None:
        self.code, self.count = code, count
        resources = ExitStack()
        weakref.finalize(self, resources.close)
        folder = Path(resources.enter_context(TemporaryDirectory()))
        (folder / "program").write_bytes(_executable(code))
        (folder / "program").chmod(0o700)
        shared = resources.enter_context((folder / "slots").open("w+b"))
        shared.truncate(_SLOT_COUNT * _SLOT_BYTES)
        self.memory = resources.enter_context(mmap.mmap(shared.fileno(), 0))
        theirs, ours = os.pipe()
        self.requests = resources.enter_context(os.fdopen(ours, "wb", buffering=0))
        self.memory[:4] = struct.pack("<I", theirs)
        log = qemu_log.log_of(range(CODE, CODE + len(code))) if count else {}
        self.qemu = subprocess.Popen(
            [find_qemu(), "-cpu", "dc233c", "program"],
            stdin=shared,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            pass_fds=[theirs],
            cwd=folder,
            env=os.environ | log,
        )
        os.close(theirs)
        resources.enter_context(self.qemu)
        assert self.qemu.stdout and self.qemu.stderr
        self.answers = self.qemu.stdout.fileno()
        self.log = qemu_log.Log(self.qemu.stderr)
        resources.callback(self.log.turns)
        resources.callback(self.qemu.kill)

    def place(self, slot: int, data: bytes, alignment: int) -> int:
        if len(data) > _SLOT_BYTES - PAGE or slot >= _SLOT_COUNT:
            raise ValueError(f"a buffer of {len(data)} bytes is too large to emulate")
        end = (slot + 1) * _SLOT_BYTES
        self.memory[end - len(data) : end] = data
        return _SLOTS + (2 * slot + 1) * _SLOT_BYTES - len(data)

    def read(self, address: int, size: int) -> bytearray:
        slot, offset = divmod(address - _SLOTS, 2 * _SLOT_BYTES)
        start = slot * _SLOT_BYTES + offset
        return bytearray(self.memory[start : start + size])

    def call(self, words: list[int]) -> int:
        struct.pack_into(f"<{len(words)}i", self.memory, 8, *words)
        if self.requests.closed:
            raise Fault("has stopped, after a fault or for its count")
        self.requests.write(bytes([len(words)]))
        if not select.select([self.answers], [], [], processor.PATIENCE)[0]:
            self.qemu.kill()
            self.requests.close()
            raise Fault(f"has not returned after {processor.PATIENCE} s")
        if answer := os.read(self.answers, 4):
            return int.from_bytes(answer, "little", signed=True)
        self.requests.close()
        status = self.qemu.wait()
        raise Fault(_CAUSES.get(status, f"stops the processor, and QEMU with {status}"))

    def turns(self) -> dict[int, int]:
        """This ends the program: only then is its log whole."""
        self.requests.close()
        return {address - CODE: count for address, count in self.log.turns().items()}


@cache
def _program() -> bytes:
    lines = _PROGRAM.replace("syscall", ".byte 0, 0x50, 0").replace(";", "\n").splitlines()
    text = "".join(f'module asm "{line.strip()}"\n' for line in lines)
    return bytes(ELFFile(BytesIO(xtensa_object(text.encode()))).get_section_by_name(".text").data())


def _executable(code: bytes) -> bytes:
    """An ELF file: a page of headers, then one segment from FIRMWARE to the end of the code."""
    segment = bytearray(CODE - FIRMWARE) + code
    parts = {at: struct.pack(f"<{len(w)}I", *w) for at, w in firmware_tables(IDENTITY).items()}
    for address, part in (parts | {IDENTITY: _program()}).items():
        segment[address - FIRMWARE : address - FIRMWARE + len(part)] = part
    executable, xtensa, load, read_and_run = 2, 94, 1, 5
    header = b"\x7fELF\1\1\1".ljust(16, b"\0") + struct.pack(
        "<2H5I6H", executable, xtensa, 1, _START, 52, 0, 0, 52, 32, 1, 0, 0, 0
    )
    header += struct.pack("<8I", load, PAGE, FIRMWARE, 0, *[len(segment)] * 2, read_and_run, PAGE)
    return header.ljust(PAGE, b"\0") + segment
