"""The copy of `dstr.core` for the device, and the bookkeeping of generated files."""

import re

from dstr_tools.firmware.micropython import run_script
from dstr_tools.generate.device import is_host_only
from dstr_tools.generate.files import banner, generated_in, package_folder, synchronise
from dstr_tools.generate.port import port

DRIVER = '''\
"""A driver."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.header import VERSION
from dstr.kernels.checksum import CRC_START, crc24
from dstr.runtime import ON_BOARD

if TYPE_CHECKING:
    from dstr.runtime import Table

_NINE = 9


def check(data: Table) -> int:
    return len("×é") + crc24(CRC_START, 0, data, _NINE) + CRC_START - CRC_START


print(ON_BOARD, VERSION, check(b"123456789"))
'''


def test_a_ported_driver_computes_the_same_on_micropython(capsys):
    exec(DRIVER, {})
    on_host = capsys.readouterr().out.split()
    on_device = run_script(port(DRIVER)).split()
    assert (on_host[0], on_device[0]) == ("False", "True")
    assert on_device[1:] == on_host[1:]


def test_a_ported_driver_keeps_no_constant_in_ram():
    names = run_script(port(DRIVER) + "print(*globals())").split()
    assert "crc24" in names
    assert not {"CRC_START", "_CRC_START", "_NINE"} & set(names)


def test_only_the_end_of_the_docstring_keeps_a_module_off_the_device():
    assert is_host_only('"""Smooth a picture. Host only."""')
    assert not is_host_only('"""Host only. Or rather, not."""')
    assert not is_host_only("# Host only.")


def test_stale_files_are_found_and_mended_only_on_request(tmp_path):
    fresh, stale, missing = tmp_path / "fresh.py", tmp_path / "stale.py", tmp_path / "new/one.py"
    fresh.write_text("right")
    stale.write_text("wrong")
    wanted = [(path, "right") for path in (fresh, stale, missing)]
    assert synchronise(wanted, write=False) == [stale, missing]
    assert stale.read_text() == "wrong"
    assert synchronise(wanted, write=True) == [stale, missing]
    assert synchronise(wanted, write=False) == []


def test_a_written_file_is_never_taken_for_a_generated_one(tmp_path):
    (tmp_path / "written.py").write_text('"""By hand."""\n' + banner("quoted"))
    (tmp_path / "generated.py").write_text(banner("dstr.kernels.checksum"))
    assert generated_in(tmp_path) == {tmp_path / "generated.py"}
    assert generated_in(tmp_path, only="colour") == set()


def test_no_f_string_on_the_device_adjoins_another_string():
    for path in package_folder("udstr").rglob("*.py"):
        assert not re.search(r'f".*"\s+f?"', path.read_text("utf-8")), path
