"""LLVM's code loads on a stock MicroPython, and behaves there as a viper function does."""

import pytest

import dstr
from command_line import run
from dstr.jit import Bytes, Table, kernel
from dstr_tools.firmware import native
from dstr_tools.firmware.cache import cached
from dstr_tools.firmware.micropython import command32, run_script
from dstr_tools.firmware.mpy import CompileError
from pictures import photograph

INTERPRETERS = ["x64", pytest.param("armv6m", marks=pytest.mark.system)]


@kernel
def weigh(data: Table, factor: int) -> int:
    return data[1] * factor


@kernel
def mark(data: Bytes) -> None:
    data[0] = 7


def printed(folder, architecture, script):
    for each in weigh, mark:
        (folder / f"{each.name}.mpy").write_bytes(native.module(each, architecture))
    command = None if architecture == "x64" else command32()
    script = f"from weigh import weigh\nfrom mark import mark\n{script}"
    return run_script(script, library=folder, command=command).splitlines()


@pytest.mark.parametrize("architecture", INTERPRETERS)
def test_arguments_and_results_are_converted_with_no_allocation(tmp_path, architecture):
    script = """
import micropython
data, product, nothing = bytearray(b"\\0\\3"), 0, 0
micropython.heap_lock()
product, nothing = weigh(data, -5), mark(data)
micropython.heap_unlock()
print(product, nothing, data[0], weigh(memoryview(b"abc")[1:], True))
"""
    assert printed(tmp_path, architecture, script) == ["-15 None 7 99"]


@pytest.mark.parametrize("architecture", INTERPRETERS)
def test_wrong_arguments_raise(tmp_path, architecture):
    calls = "", "b'ab'", "b'ab', 1, 2", "b'ab', 1, more=2", "b'ab', b'ab'", "None, 1"
    script = "".join(f"try: weigh({c})\nexcept TypeError as e: print(e)\n" for c in calls)
    messages = printed(tmp_path, architecture, script)
    assert len(messages) == len(calls)
    assert messages[2] == "function takes 2 positional arguments but 3 were given"


@pytest.mark.system
def test_the_default_rp2040_bundle_gives_the_hosts_bytes_on_32_bits(tmp_path):
    pixels = photograph(48, 32, colour=True)
    run("firmware", "--board", "rp2040", "--out", tmp_path)
    script = f"""
import sys, udstr
print(udstr.encode({pixels.tobytes()!r}, 48, 32, udstr.RGB888, max_bytes=400).hex())
print(sys.maxsize, "udstr.native.crc24" in sys.modules)
"""
    found = run_script(script, library=tmp_path, command=command32()).split()
    assert found == [dstr.encode(pixels, max_bytes=400).hex(), str(2**31 - 1), "True"]


def test_code_that_needs_a_loader_is_refused(monkeypatch):
    sound = native.llvm.module
    monkeypatch.setattr(native.llvm, "module", lambda *given: sound(*given) + "@n = global i32 1\n")
    with pytest.raises(CompileError, match=r"kernel mark for armv6m does not stand alone: \.data"):
        native.module(mark, "armv6m")


def test_xtensa_without_llc_names_the_way_out_and_writes_nothing(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(native, "find_llc", native.find_llc.__wrapped__)
    options = "--board", "esp32", "--kernels", "native", "--features", "enlarge"
    errors = run("firmware", *options, "--out", tmp_path / "bundle", expect=1).errors
    assert "`llc`" in errors and "--kernels viper" in errors
    assert not list(tmp_path.iterdir())


def test_the_cache_goes_by_content_and_survives_damage(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert cached("a", lambda: b"first") == b"first"
    assert cached("a", lambda: b"second") == b"first"
    (entry,) = (tmp_path / "dstr").iterdir()
    assert cached("b", lambda: b"other") == b"other"
    entry.write_bytes(entry.read_bytes()[:-1])
    assert cached("a", lambda: b"third") == b"third"
    monkeypatch.setenv("XDG_CACHE_HOME", str(entry))  # a file, so nothing can be written
    assert cached("a", lambda: b"fourth") == b"fourth"
