"""The emulator and the range check catch what they are there to catch, and pass the rest."""

from array import array

import pytest
import unicorn

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel, running_kernels_on, view
from dstr_tools.verify.accuracy.floats import kernels_hold_no_float
from dstr_tools.verify.backends import ranges
from dstr_tools.verify.backends.emulator import Emulator
from dstr_tools.verify.backends.processors import processor
from dstr_tools.verify.backends.ranges import RangeCheck
from dstr_tools.verify.report.faults import Fault


@kernel
def peek(data: Table, at: int) -> int:
    return data[at]


@kernel
def peek_wide(cells: Uint16s, at: int) -> int:
    return cells[at]


@kernel
def peek_view(cells: Int32s, start: int, at: int) -> int:
    row = view(cells, start)
    return row[at]


@kernel
def poke(data: Bytes, at: int, value: int) -> None:
    data[at] = value


@kernel
def poke_table(data: Table) -> None:
    data[0] = 1


@kernel
def scale(a: int, b: int, shift: int) -> int:
    return (a * b) >> shift


@kernel
def count_to(end: int) -> int:
    turns = 0
    while turns != end:
        turns = (turns + 1) & 0xFFFF
    return turns


@kernel
def collatz(value: int) -> int:
    turns = 0
    while value != 1:
        value = 3 * value + 1 if value & 1 else value >> 1
        turns += 1
    return turns


def run(backend, sample, *arguments):
    with running_kernels_on(backend):
        return sample(*arguments)


@pytest.mark.parametrize(
    ("sample", "arguments", "report"),
    [
        (scale, (1 << 15, 1 << 15, 8), "`a * b` is 1073741824, outside 31 signed bits"),
        (scale, (1 << 30, 0, 0), "argument `a` is 1073741824"),
        (scale, (1.0, 1, 0), "argument `a` is 1.0"),
        (scale, (1, 1, 32), "shifts by 32"),
        (scale, (1, 1, -1), "shifts by -1"),
        (peek, (b"abc", 3), "`data[at]` is cell 3 of `data`, which has 3"),
        (peek, (b"abc", -1), "is cell -1"),
        (peek_view, (array("i", [0, 0]), 1, 1), "`row[at]` is cell 2 of `cells`"),
        (peek_view, (array("i", [0, 0]), 1, -1), "has the index -1"),
        (peek_view, (array("i", [-5]), 0, 0), "loads -5"),
        (peek_wide, (b"abcd", 0), "no flat buffer of 16-bit cells"),
        (poke, (bytearray(1), 0, 256), "stores 256"),
        (poke, (bytearray(1), 0, -1), "stores -1"),
        (poke, (b"a", 0, 1), "read-only"),
        (poke_table, (bytearray(1),), "read-only"),
    ],
)
def test_the_range_check_names_the_kernel_the_expression_and_the_value(sample, arguments, report):
    with pytest.raises(Fault) as caught:
        run(RangeCheck(), sample, *arguments)
    assert str(caught.value).startswith(f"kernel {sample.name}: ")
    assert report in str(caught.value)


def test_the_range_check_passes_the_very_limits():
    assert run(RangeCheck(), scale, -(1 << 15), 1 << 15, 0) == -(1 << 30)
    assert run(RangeCheck(), scale, (1 << 30) - 1, 1, 31) == 0


@pytest.mark.parametrize(
    ("sample", "arguments", "report"),
    [
        (peek, (b"abc", 3), "reaches byte 3 of `data`, which has 3"),
        (peek, (b"abc", -1), "reaches byte -1 of `data`"),
        (peek, (b"", 0), "reaches byte 0 of `data`"),
        (peek, (b"abc", 1 << 20), "reaches byte 1048576"),
        (poke, (bytearray(4095), 4095, 1), "reaches byte 4095"),
        (peek_wide, (array("H", [1, 2]), 2), "reaches byte 4 of `cells`"),
        (peek_wide, (b"abcd", 0), "unaligned"),
        (poke, (b"a", 0, 1), "read-only"),
    ],
)
def test_the_emulator_faults_where_a_board_would_go_astray(sample, arguments, report):
    with pytest.raises(Fault, match=f"kernel {sample.name} on armv6m .*{report}"):
        run(Emulator(), sample, *arguments)


@pytest.mark.parametrize("architecture", ["armv7m", "rv32imc", "x64"])
def test_every_processor_in_unicorn_sees_one_byte_too_far(architecture):
    assert run(Emulator(architecture=architecture), peek, b"abc", 2) == ord("c")
    with pytest.raises(Fault, match=f"on {architecture} reaches byte 3 of `data`"):
        run(Emulator(architecture=architecture), peek, b"abc", 3)


@pytest.mark.system
@pytest.mark.parametrize("kernels", ["viper", "native"])
@pytest.mark.parametrize(
    ("sample", "arguments", "report"),
    [
        (peek, (b"abc", 3), "outside all its buffers"),
        (peek_wide, (b"abcde", 0), "unaligned"),
        (poke, (b"a", 0, 1), "read-only"),
        (count_to, (-1,), "has not returned"),
    ],
)
def test_the_xtensa_faults_too(monkeypatch, kernels, sample, arguments, report):
    monkeypatch.setattr(processor, "PATIENCE", 3)
    with pytest.raises(Fault, match=report):
        run(Emulator(architecture="xtensawin", kernels=kernels), sample, *arguments)


@pytest.mark.system
def test_the_xtensas_count_equals_that_of_one_instruction_a_block(monkeypatch):
    def count():
        emulator = Emulator(count=True, architecture="xtensawin", kernels="native")
        assert run(emulator, collatz, 27) == 111
        return emulator.instructions["collatz"]

    by_blocks = count()
    monkeypatch.setenv("QEMU_ONE_INSN_PER_TB", "1")
    monkeypatch.setenv("QEMU_SINGLESTEP", "1")  # its name before QEMU 8.1
    assert by_blocks == count() > 500


def test_the_emulator_follows_a_buffer_that_changes_size():
    emulator = Emulator()
    for size in 10_000, 3, 20_000, 4:
        assert run(emulator, peek, bytes(size - 1) + b"\7", size - 1) == 7
        with pytest.raises(Fault):
            run(emulator, peek, bytes(size), size)


def test_the_emulator_has_a_boards_32_bits():
    assert run(Emulator(), scale, 1 << 16, 3 << 15, 16) == -(1 << 15)


def test_an_endless_loop_is_a_fault(monkeypatch):
    monkeypatch.setattr(processor, "PATIENCE", 0.1)
    monkeypatch.setattr(ranges, "MOST_TURNS", 100_000)
    for backend in Emulator(), RangeCheck():
        with pytest.raises(Fault, match=r"has not returned|does not end"):
            run(backend, count_to, -1)


@pytest.mark.parametrize("kernels", ["viper", "native"])
@pytest.mark.parametrize("architecture", ["armv6m", "rv32imc"])
def test_counting_by_blocks_equals_counting_each_instruction(architecture, kernels):
    emulator, steps = Emulator(count=True, architecture=architecture, kernels=kernels), []
    run(emulator, collatz, 27)
    once = emulator.instructions["collatz"]
    cpu = emulator.processors[collatz].cpu
    cpu.hook_add(unicorn.UC_HOOK_CODE, lambda _, at, *__: steps.append(at))
    cpu.ctl_flush_tb()
    assert run(emulator, collatz, 27) == 111
    assert once == sum(at >= processor.CODE for at in steps) > 500


@inline
def is_large(value: int) -> int:
    return int(value / 3 > 5)


@kernel
def hides_a_float(value: int) -> int:
    return is_large(value)


def test_a_float_is_found_even_inside_a_helper():
    assert kernels_hold_no_float([scale]) == "1 kernels"
    with pytest.raises(Fault, match="kernel hides_a_float: Numba computes in floats"):
        kernels_hold_no_float([hides_a_float])
