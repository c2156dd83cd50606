"""package.json and manifest.py install all of `udstr`."""

import json
import shutil
from pathlib import Path

import pytest

from dstr_tools.firmware.installers import installer_files
from dstr_tools.firmware.micropython import run_script
from dstr_tools.firmware.selection import all_modules
from dstr_tools.generate.files import synchronise

CHECKOUT = Path(__file__).resolve().parents[2]
ROUND_TRIP = "import udstr; print(udstr.decode(udstr.encode(bytes(6), 3, 2))[1:])"


def test_the_committed_files_are_fresh():
    assert [path.name for path, _ in installer_files()] == ["package.json", "manifest.py"]
    assert not synchronise(installer_files(), write=False), "run `dstr tables`"


def test_the_files_that_mip_fetches_make_a_working_library(tmp_path):
    for target, url in json.loads((CHECKOUT / "package.json").read_text())["urls"]:
        (tmp_path / target).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(CHECKOUT / url, tmp_path / target)
    assert run_script(ROUND_TRIP, library=tmp_path) == "(3, 2)\n"


def frozen_by(monkeypatch, *flags):
    """As a firmware's build runs the manifest: within tools/makemanifest.py."""
    frozen = []

    def package(name, files, base_path, opt):
        assert all((CHECKOUT / base_path / name / path).is_file() for path in files)
        frozen.extend(files)

    monkeypatch.setattr("sys.argv", ["makemanifest.py", "-o", "frozen_content.c", *flags])
    exec((CHECKOUT / "manifest.py").read_text(), {"package": package, "metadata": dict})
    return sorted(frozen)


@pytest.mark.parametrize("flag", ["-f-march=xtensawin", "-f-march=rv32imc -march-flags=zcmp"])
def test_the_manifest_freezes_the_whole_package(monkeypatch, flag):
    assert frozen_by(monkeypatch, flag) == all_modules()


@pytest.mark.parametrize("flags", [["-f-march=armv6m"], []])
def test_machine_code_is_not_frozen_where_it_might_be_misaligned(monkeypatch, tmp_path, flags):
    for path in frozen_by(monkeypatch, *flags):
        source = (CHECKOUT / "firmware_py/udstr" / path).read_text("utf-8")
        assert "@micropython.viper" not in source
        (tmp_path / "udstr" / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "udstr" / path).write_text(source, "utf-8")
    assert run_script(ROUND_TRIP, library=tmp_path) == "(3, 2)\n"
