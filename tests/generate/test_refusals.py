"""What the kernel language lacks is refused when the device's code is generated, with its line."""

import runpy

import pytest

from dstr_tools.generate.flatten import flatten
from dstr_tools.generate.names import SubsetError

MODULE = """\
from dstr.jit import Bytes, inline, kernel, unrolled, view
HALF = 0.5
def unmarked(a): return a
@inline
def several_steps(a: int) -> int:
    a += 1
    return a
@inline
def leaves_early(a: int) -> int:
    if a:
        return 1
    return a + 1
@inline
def clear(cells: Bytes) -> int:
    cells[0] = 0
    return 1
@kernel
def sample(a: int, first: Bytes, second: Bytes) -> None:
    {}
"""
KERNEL_LINE, EARLY_RETURN_LINE = 19, 11


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("a = a // 3", "`a // 3` is outside the kernel language"),
        ("a = a % 3", "outside the kernel language"),
        ("a = a * 0.5", "`0.5` is outside"),
        ("a = a * HALF", "`HALF` is outside"),
        ("a = int(0 < a < 9)", "outside"),
        ("a = [1, 2][a]", "outside"),
        ("first[0:2] = a", "outside"),
        ("raise ValueError", "outside"),
        ("a = len(first)", "no call of an @inline helper"),
        ("a = unmarked(a)", "no call of an @inline helper"),
        ("a = several_steps(a=a)", "positional arguments"),
        ("a = several_steps(a, a)", "wrong number of arguments"),
        ("a = view(first, 1)", "must stay an integer"),
        ("row = view(first, 1); row = view(second, 1)", "view of one buffer"),
        ("for n in range(0, 9, a): first[n] = 0", "constant step"),
        ("for n in unrolled(a): first[n] = 0", r"unrolled\(\) constants"),
        ("for n in unrolled(4): break", "cannot hold break"),
        ("while several_steps(a): a -= 2", "assign it to a name first"),
        ("a = first[0] + clear(first)", "loads from a buffer before a helper stores"),
        ("a = leaves_early(a)", "must come last in a helper"),
    ],
)
def test_a_refusal_names_the_cause_and_the_line(tmp_path, statement, cause):
    path = tmp_path / "sample.py"
    path.write_text(MODULE.format(statement))
    module = runpy.run_path(str(path))
    with pytest.raises(SubsetError, match=cause) as refusal:
        flatten(module["sample"])
    line = EARLY_RETURN_LINE if "leaves_early" in statement else KERNEL_LINE
    assert str(refusal.value).startswith(f"{path}:{line}:")
