"""Each construct of the kernel language means the same on every back end."""

import ast
from array import array
from copy import deepcopy

import pytest

from dstr.jit import (
    Bytes,
    Int32s,
    Table,
    Uint16s,
    inline,
    kernel,
    running_kernels_on,
    unrolled,
    view,
)
from dstr_tools.firmware.micropython import run_script
from dstr_tools.generate import emit
from dstr_tools.generate.flatten import flatten
from dstr_tools.verify.backends.choice import EMULATED, emulator
from dstr_tools.verify.backends.emulator import Emulator
from dstr_tools.verify.backends.ranges import RangeCheck

WEIGHTS = (3, -5, 0, 1)
TOP = (1 << 30) - 1


@inline
def square(value: int) -> int:
    return value * value


@inline
def ordered(low: int, high: int) -> tuple[int, int]:
    if low > high:
        return high, low
    else:
        return low, high


@inline
def count_down(value: int) -> int:
    turns = 0
    while value:
        value >>= 1
        turns += 1
    return turns


@inline
def take(cursor: Int32s) -> int:
    at = cursor[0]
    cursor[0] = at + 1
    return at


@inline
def fill(target: Uint16s, value: int, twice: int) -> None:
    target[0] = value
    if twice:
        target[1] = value


@kernel
def operators(a: int, b: int, out: Int32s) -> int:
    out[0] = ((a >> 2) ^ b) & 255
    out[1] = (-a | ~b) & 255
    out[2] = int(a < b) + int(a == -7) * 2
    out[3] = min(a, b, 3) + max(a, b) + abs(a) + 100
    out[4] = 1 if (a < 0 and not b < 0) or a == b else 2
    out[5] = TOP - (b << 20)
    return a * b - 1 + 5


@kernel
def loops(data: Table, count: int) -> int:
    total = 0
    for n in range(count - 1, -1, -1):
        if data[n] == 0:
            continue
        if data[n] == 255:
            break
        total = total * 10 + data[n]
    for n in unrolled(4):
        total += data[n] * WEIGHTS[n]
    return total


@kernel
def helpers(value: int, turns: int, out: Int32s) -> int:
    value, turns = ordered(value, turns)
    out[0] = count_down(value) + count_down(turns)  # the helper's names are the caller's too
    out[1] = square(value + 1)
    value = max(turns - value, value)
    return value * 1000 + turns


@kernel
def views(cells: Uint16s, start: int) -> None:
    row = view(cells, start)
    for turn in range(2):
        fill(view(row, 1), 65535 - turn, turn)
        row = view(row, 3)
    fill(cells, cells[start + 1] >> 8, 0)


@kernel
def overlapping(source: Bytes, target: Bytes, count: int) -> None:
    for n in range(count):
        target[n + 1] = source[n] + 1


@kernel
def side_effects(cursor: Int32s, out: Int32s) -> int:
    """A helper runs once, and after whatever is written before it."""
    out[take(cursor)] += 5
    out[cursor[0]] = take(cursor)
    return take(cursor) * 100 + cursor[0]


@kernel
def last_set(flags: Table) -> int:
    for n in unrolled(3):
        if flags[n]:
            last = n
    return last


@kernel
def lent(out: Int32s, register: int, count: int) -> int:
    """Variables that live across turns, branches, breaks and continues compete for the register."""
    carried = 1
    for n in range(count):
        doubled = carried * 2
        if n & 1:
            carried = doubled + doubled + n
            continue
        turns = count_down(doubled)
        out[n] = doubled + turns
        carried = turns + carried
        if carried > 60:
            break
    return -carried + carried * 2


@kernel
def ranges(out: Int32s, stop: int) -> int:
    """A range with a step, and a condition that must not load past the end."""
    turns = 0
    for n in range(2, stop, 3):
        out[turns] = n
        turns += 1
    while turns < 5 and (stop or turns) and not out[turns]:
        turns += 1
    return turns


@kernel
def library_calls(cells: Bytes, count: int) -> int:
    """Loops that a compiler likes to turn into a division, a wide product, memset and clz."""
    total = 0
    for n in range(0, count, 7):
        total += n * n
    for n in range(count >> 5):
        cells[n] = 9
    while count:
        count >>= 1
        total += 1
    return total


def int32s(*values):
    return array("i", values)


SHARED = bytearray(4)

# A kernel, its arguments, its result, and what its last buffer then holds.
SAMPLES = [
    (operators, (-7, 9, int32s(*[0] * 6)), -59, [247, 247, 3, 109, 1, TOP - 9 * 2**20]),
    (loops, (bytes([7, 255, 1, 0, 2]), 5), 21 + 21 - 1275, [7, 255, 1, 0, 2]),
    (helpers, (40, 3, int32s(0, 0)), 37_040, [8, 16]),
    (views, (array("H", [0] * 8), 2), None, [255, 0, 0, 65535, 0, 0, 65534, 65534]),
    (overlapping, (SHARED, SHARED, 3), None, [0, 1, 2, 3]),
    (side_effects, (int32s(0), int32s(10, 20, 30)), 203, [15, 20, 1]),
    (lent, (int32s(*[0] * 9), 0, 9), 83, [4, 0, 31, 0, 158, 0, 0, 0, 0]),
    (ranges, (int32s(0, 0, 0, 0, 0), 9), 5, [2, 5, 8, 0, 0]),
    (library_calls, (bytearray(4), 100), 49 * 1015 + 7, [9, 9, 9, 0]),
    (last_set, (bytes([1, 1, 0]),), 1, [1, 1, 0]),
]


def last_buffer(arguments):
    return max(n for n, value in enumerate(arguments) if not isinstance(value, int))


def in_process(backend):
    def run(sample, arguments):
        with running_kernels_on(backend):
            return sample(*arguments), list(arguments[last_buffer(arguments)])

    return run


def on_micropython(emitter):
    def run(sample, arguments):
        names = [f"argument{id(value)}" for value in arguments]
        lines = [f"{name} = {value!r}" for name, value in zip(names, arguments, strict=True)]
        call = f"{sample.name}({', '.join(names)}), list({names[last_buffer(arguments)]})"
        script = ["from array import array", emitter(flatten(sample)), *lines, f"print(({call}))"]
        return ast.literal_eval(run_script("\n".join(script)))

    return run


BACKENDS = {
    "numba": in_process(None),
    "ranges": in_process(RangeCheck()),
    "armv6m": in_process(Emulator()),
    "viper": on_micropython(emit.viper),
    "plain": on_micropython(emit.plain),
}
BACKENDS |= {name: in_process(emulator(name)) for name in EMULATED if "native" in name}
QUICK = "numba", "ranges", "armv6m", "viper", "plain", "native-armv6m"


@pytest.mark.parametrize(
    "backend",
    [name if name in QUICK else pytest.param(name, marks=pytest.mark.system) for name in BACKENDS],
)
@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample[0].name)
def test_a_kernel_computes_what_its_python_says(sample, backend):
    function, arguments, result, cells = sample
    assert BACKENDS[backend](function, deepcopy(arguments)) == (result, cells)


def test_constants_are_folded_and_helpers_leave_no_call():
    source = emit.viper(flatten(loops)) + emit.viper(flatten(views))
    assert "WEIGHTS" not in source
    assert "data[2]" not in source  # its weight is 0
    calls = {node.func.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)}
    assert calls <= {"range", "int", "ptr16"}


def test_the_register_is_lent_to_busy_variables():
    assert "register = doubled  # value" in emit.viper(flatten(lent))


def test_plain_kernels_allocate_nothing():
    script = f"""
from array import array
{emit.plain(flatten(views))}
import micropython
cells = array("H", range(8))
micropython.heap_lock()
views(cells, 2)
micropython.heap_unlock()
print(cells[7])
"""
    assert run_script(script).strip() == "65534"
