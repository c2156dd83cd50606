"""What every emulated processor offers, and where things lie in its memory."""

from collections.abc import Callable, Iterator
from typing import Protocol

from dstr_tools.verify.report.faults import Fault

PAGE = 0x1000
FIRMWARE, CODE = 0x10000, 0x20000
SELF, CONTEXT, CONSTANTS, FUNCTIONS, IDENTITY, EXIT = range(FIRMWARE, FIRMWARE + 0xC00, 0x200)
PATIENCE = 120.0  # seconds for one call: longer is an endless loop


class Processor(Protocol):
    """Slot n holds one buffer."""

    code: bytes

    def place(self, slot: int, data: bytes, alignment: int) -> int:
        """Copy a buffer in, and give its address."""

    def read(self, address: int, size: int) -> bytearray: ...

    def call(self, words: list[int]) -> int:
        """Call the code as the firmware does, f(self, n_args, n_kw, args), but on raw words."""

    def turns(self) -> dict[int, int]:
        """How often the instruction at each offset of the code has run."""


class OutOfBounds(Fault):
    def __init__(self, slot: int, offset: int) -> None:
        super().__init__("reaches outside all its buffers")
        self.slot, self.offset = slot, offset


def firmware_tables(identity: int) -> dict[int, list[int]]:
    """The words at each address. Code finds the firmware's functions by way of `self`.

    None, False and True come first, then the two functions that convert values, and at 44 the
    one that checks the count of arguments. A call of any other faults.
    """
    functions = [0, 0, 1, identity, identity, *[0] * 39, identity]
    return {SELF: [CONTEXT] * 4, CONTEXT: [CONSTANTS] * 4, CONSTANTS: [FUNCTIONS] * 16} | {
        FUNCTIONS: functions
    }


def instructions_run(
    code: bytes, turns_by_byte: list[int], length_of: Callable[[bytes], int]
) -> Iterator[tuple[int, int]]:
    """Each instruction's offset and turns. Constants among the code have none."""
    at = 0
    while at < len(code):
        if turns_by_byte[at]:
            yield at, turns_by_byte[at]
        at += length_of(code[at : at + 2]) if turns_by_byte[at] else 1


def whole_pages(size: int) -> int:
    return (size // PAGE + 1) * PAGE
