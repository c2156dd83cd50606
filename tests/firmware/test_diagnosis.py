"""A firmware that cannot run a bundle says why, and names the way out."""

import ast

import pytest

import dstr
from dstr_tools.firmware import bundle
from dstr_tools.firmware.micropython import run_script
from dstr_tools.firmware.selection import all_modules, complete
from dstr_tools.generate.files import package_folder
from pictures import photograph

ATTEMPT = """
import udstr
try:
    udstr.enlarge(bytes(4), 2, 2)
except Exception as error:
    print(type(error).__name__, error)
"""
# An import hook stands in for a heap that fills just as the kernel is read.
FULL = """
import builtins
sound = builtins.__import__
def full(name, *more):
    if name.startswith("udstr.viper."):
        raise MemoryError("memory allocation failed, allocating 5000 bytes")
    return sound(name, *more)
builtins.__import__ = full
"""
ESP32 = "HEAP_EXEC = 1\ndef idf_heap_info(kind): return [(9000, 900, 800, 0), (9000, 9000, {}, 0)]"


def write(folder, kernels="native", architecture="x64"):
    files = bundle.build(complete(["enlarge"]), [kernels], architecture, source=False)
    return bundle.write(files, folder)


@pytest.mark.parametrize("kernels", ["native", "viper"])
def test_another_mpy_version(tmp_path, kernels):
    for path in (write(tmp_path, kernels) / kernels).glob("*_tile.mpy"):
        data = bytearray(path.read_bytes())
        data[2] ^= 1  # 6.2, as before MicroPython 1.23
        path.write_bytes(data)
    message = run_script(ATTEMPT, library=tmp_path)
    assert message.startswith("ValueError") and ".mpy version" in message
    assert "since 1.23" in message and "--kernels plain" in message


def test_another_processor(tmp_path):
    write(tmp_path, architecture="armv6m")
    assert "another processor; check `dstr firmware --board`" in run_script(
        ATTEMPT, library=tmp_path
    )


def test_a_firmware_that_loads_no_machine_code(tmp_path):
    write(tmp_path, "viper", "rv32imc")
    as_an_esp32c3_on_1_23 = """
import sys
class Sys:
    modules = sys.modules
    class implementation:
        _mpy = 0x306
sys.modules["sys"] = Sys
"""
    message = run_script(as_an_esp32c3_on_1_23 + ATTEMPT, library=tmp_path)
    assert "ESP32-C3 does from MicroPython 1.24" in message and "--kernels plain" in message


@pytest.mark.parametrize(("largest", "blamed"), [(None, False), (8000, False), (4000, True)])
def test_executable_ram_is_blamed_only_when_it_is_short(tmp_path, largest, blamed):
    write(tmp_path, "viper")
    if largest:
        (tmp_path / "esp32.py").write_text(ESP32.format(largest))
    message = run_script(FULL + ATTEMPT, library=tmp_path)
    assert message.startswith("MemoryError")
    assert ("executable RAM" in message, "heap" in message) == (blamed, not blamed)


def test_plain_kernels_take_over_after_a_failed_load():
    retry = "udstr.runtime.backend = 'plain'\nprint(udstr.enlarge(bytes(4), 2, 2)[1:])"
    failure, size = run_script(FULL + ATTEMPT + retry).splitlines()
    assert failure.startswith("MemoryError") and size == "(4, 4)"


def test_a_firmware_with_neither_cast_nor_uctypes():
    pixels = photograph(16, 8)
    script = f"""
import array, builtins
sound = builtins.__import__
def without_uctypes(name, *more):
    if name == "uctypes":
        raise ImportError(name)
    return sound(name, *more)
builtins.__import__ = without_uctypes
import udstr
frame = {pixels.tobytes()!r}
for buffer in memoryview(frame), array.array("B", frame):
    print(udstr.encode(buffer, 16, 8).hex())
for buffer in array.array("H", frame), array.array("b", [-1] * 128):
    try: udstr.encode(buffer, 16, 8)
    except TypeError as error: print(error)
"""
    *files, wide, signed = run_script(script, backend="plain").splitlines()
    assert files == [dstr.encode(pixels).hex()] * 2
    assert wide == signed and "neither memoryview.cast nor uctypes" in wide


def test_no_constant_needs_long_integers():
    """A firmware without them could not even compile the module. Only `enlarge` needs them."""
    for path in set(all_modules()) - {"core/interpolation/weights.py"}:
        for node in ast.walk(ast.parse((package_folder("udstr") / path).read_text("utf-8"))):
            parts = list(ast.walk(node)) if isinstance(node, ast.BinOp | ast.Constant) else [node]
            leaves = [n for n in parts if not isinstance(n, ast.BinOp | ast.operator)]
            if leaves and all(type(getattr(n, "value", None)) is int for n in leaves):
                assert eval(ast.unparse(node)) < 1 << 30, f"{path}:{node.lineno}"
