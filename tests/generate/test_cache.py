"""Numba's cache is used while it is right, and is never needed."""

import os
import subprocess
import sys

import pytest

from dstr.jit.compiler import compile_afresh
from dstr.kernels.checksum import crc24

HELPER = """\
from dstr.jit import inline
from table import STEPS
@inline
def scale(value: int) -> int:
    return value * {factor} + STEPS[1]
"""
KERNEL = """\
from dstr.jit import kernel
from helper import scale
@kernel
def sample(value: int) -> int:
    return scale(value)
"""
MAIN = """\
from dstr.jit import compiler
from sample import sample
compiled, afresh = [], compiler.compile_afresh
compiler.compile_afresh = lambda kernel: compiled.append(kernel) or afresh(kernel)
print(sample(10), "compiled" if compiled else "cached")
"""


@pytest.fixture
def project(tmp_path):
    (tmp_path / "table.py").write_text("STEPS = (0, 1)")
    (tmp_path / "helper.py").write_text(HELPER.format(factor=2))
    (tmp_path / "sample.py").write_text(KERNEL)
    return tmp_path


def run(project, **variables):
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA_", "XDG_"))}
    command = [sys.executable, "-B", "-c", MAIN]
    done = subprocess.run(
        command, cwd=project, env=environment | variables, capture_output=True, text=True
    )
    assert not done.stderr
    return done.stdout.strip()


def test_a_change_in_another_file_is_seen_under_a_warm_cache(project):
    assert run(project) == "21 compiled"
    assert run(project) == "21 cached"
    (project / "helper.py").write_text(HELPER.format(factor=3))
    assert run(project) == "31 compiled"
    (project / "table.py").write_text("STEPS = (0, 5)")
    assert run(project) == "35 compiled"


def test_a_damaged_cache_is_only_a_miss(project):
    run(project)
    entries = list(project.glob("__pycache__/*.nb?"))
    assert entries
    for entry in entries:
        entry.write_bytes(entry.read_bytes()[:20])
    assert run(project) == "21 compiled"


def test_with_no_folder_to_write_to_it_compiles_in_memory(project):
    # A file in place of each folder stops even root, whom permissions do not.
    blocked = project / "__pycache__"
    blocked.touch()
    assert run(project, HOME=str(blocked)) == "21 compiled"
    assert not list(project.rglob("*.nb?"))


def test_a_kernel_releases_the_gil():
    assert "PyEval_SaveThread" in compile_afresh(crc24).library.get_llvm_str()
