"""`dstr verify` exits with 1 for each fault planted here, and says where it is."""

import ast
import json
import re
import shutil

import pytest

import dstr.tables.colour
from command_line import run
from dstr.jit import Table, kernel
from dstr_tools.generate import llvm
from dstr_tools.generate.files import package_folder
from dstr_tools.verify.report.faults import Fault
from dstr_tools.verify.suite import Suite

CASE = "scene 27x19 GRAY mode=compact transform=dct quality=70"
BACKENDS = "viper,plain,armv6m"


@pytest.fixture
def plant(tmp_path, monkeypatch):
    """Edits a copy of udstr, which takes the place of the real one."""
    copy = shutil.copytree(package_folder("udstr"), tmp_path / "udstr")
    monkeypatch.syspath_prepend(tmp_path)

    def edit(path, pattern, replacement):
        text, count = re.subn(pattern, replacement, (copy / path).read_text(), count=1)
        assert count
        (copy / path).write_text(text)

    return edit


def failures(only=CASE, backends=BACKENDS):
    arguments = "--only", only, "--backends", backends, "--json"
    report = json.loads(run("verify", *arguments, expect=1).text)
    assert not report["passed"]
    return {row["check"]: row["detail"] for row in report["checks"] if not row["passed"]}


def test_a_wrong_table_entry(plant):
    plant("tables/fixed_dct.py", r"\\x00\\x88", r"\\x00\\x89")
    case = "scene 27x19 GRAY mode=fixed transform=dct block=8"
    found = failures(case)
    entry = f"table udstr.tables.fixed_dct.FORWARD_8: entry 1 is {0x8900}, not {0x8800}"
    assert found["tables = reference"] == entry
    for target in "viper", "plain", "armv6m":
        stream, kernel_call = found[f"{target} = Numba"].splitlines()
        assert re.match(rf"encode of {case}.*: byte \d+ is \d+, not \d+", stream)
        assert re.match(
            r"kernel \w+, call 1: udstr's tables give it `\w+` otherwise: cell", kernel_call
        )


def test_a_wrong_constant_on_the_host(monkeypatch):
    monkeypatch.setattr(dstr.tables.colour, "Y_Q16", (19595, 38470, 7470))
    detail = failures()["tables = reference"]
    assert detail == "table dstr.tables.colour.Y_Q16: entry 2 is 7470, not 7471"


def test_a_wrong_shift_in_a_viper_kernel(plant):
    plant("viper/crc24.py", "top << 6", "top << 5")
    found = failures()
    assert set(found) == {"viper = Numba", "armv6m = Numba"}
    for detail in found.values():
        assert re.match(
            rf"encode of {CASE}: byte 11 is \d+, not \d+\nkernel crc24, call 1 on \w+: returns",
            detail,
        )


@pytest.mark.parametrize(
    "backends",
    [
        "native,native-armv6m",
        pytest.param(
            "native-armv7m,native-rv32imc,native-xtensawin,native-x64,rp2040",
            marks=pytest.mark.system,
        ),
    ],
)
def test_a_wrong_operator_in_the_llvm_emitter(monkeypatch, backends):
    def planted(flat, *target):
        with monkeypatch.context() as patch:
            if flat.kernel.name == "crc24":  # one kernel, so that the others come from the cache
                patch.setitem(llvm._OPERATIONS, ast.BitXor, "or")
            return sound(flat, *target)

    sound = llvm.module
    monkeypatch.setattr(llvm, "module", planted)
    found = failures(backends=f"viper,{backends}")
    assert set(found) == {f"{name} = Numba" for name in backends.split(",")}
    assert all(re.search(r"kernel crc24, call 1 on [\w-]+: returns", d) for d in found.values())


@pytest.mark.system
def test_a_wrong_shift_in_a_viper_kernel_on_the_other_processors(plant):
    plant("viper/crc24.py", "top << 6", "top << 5")
    found = failures(backends="armv7m,rv32imc,xtensawin,rp2040-viper")
    assert len(found) == 4 and all("kernel crc24, call 1" in each for each in found.values())


def test_a_wrong_shift_in_a_plain_kernel(plant):
    plant("plain/finish_encoding.py", ">> 16", ">> 17")
    printed = run("verify", "--only", CASE, "--backends", BACKENDS, expect=1).text
    assert printed.count("FAILED") == 1
    assert f"plain = Numba: encode of {CASE}: byte" in printed
    assert "kernel finish_encoding, call 1 on plain: leaves `out` otherwise: cell" in printed


def test_an_overflow_that_the_hosts_64_bits_hide(plant):
    plant("viper/crc24.py", "crc >> 16", "crc << 12 >> 28")
    found = failures()
    assert set(found) == {"armv6m = Numba"}
    assert "kernel crc24" in found["armv6m = Numba"]


@kernel
def greedy_crc24(crc: int, start: int, data: Table, end: int) -> int:
    return (crc << 8) >> 8


def test_an_overflow_in_a_kernels_source(monkeypatch):
    monkeypatch.setattr("dstr.core.header.crc24", greedy_crc24)
    assert failures() == {
        "31 bits and bounds: pictures": f"encode of {CASE}: kernel greedy_crc24: "
        f"`crc << 8` is {0x55555500}, outside 31 signed bits"
    }


def test_a_read_one_byte_out_of_bounds(plant):
    plant("viper/crc24.py", "    return crc", "    top = data[end]\n    return crc")
    found = failures()
    assert set(found) == {"armv6m = Numba"}
    report = r"kernel crc24 on armv6m reaches byte (\d+) of `data`, which has \1$"
    assert re.search(report, found["armv6m = Numba"])


def test_a_kernel_that_kills_the_interpreter(plant):
    plant("viper/crc24.py", "    return crc", "    return ptr8(0)[0]")
    assert "kernel crc24, call 1 on viper: MicroPython failed" in failures()["viper = Numba"]


def test_a_decoder_that_drifts_on_every_back_end(monkeypatch):
    decode = dstr.decode
    monkeypatch.setattr(dstr, "decode", lambda *given, **options: decode(*given, **options) ^ 2)
    found = failures()
    assert "SHA-256" in found["golden streams"]
    assert "in the reference" in found["reference decodes within 1 level"]


def test_kernels_that_no_case_reaches():
    suite = Suite(only=CASE, backends=["armv6m"])
    assert all(check.row().passed for check in suite.checks())
    with pytest.raises(Fault, match=r"no case ran .*enlarge_tile.* under the range check"):
        suite.all_reached()


def test_a_viper_kernel_that_is_missing(plant, tmp_path):
    (tmp_path / "udstr" / "viper" / "crc24.py").unlink()
    found = failures()
    assert "a viper kernel is missing" in found["viper = Numba"]
    assert "kernel crc24 on armv6m is missing" in found["armv6m = Numba"]
