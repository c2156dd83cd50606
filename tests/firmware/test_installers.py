"""package.json and manifest.py install all of `udstr`."""

import json
import shutil
from pathlib import Path

from dstr_tools.firmware.installers import installer_files
from dstr_tools.firmware.micropython import run_script
from dstr_tools.firmware.selection import all_modules
from dstr_tools.generate.files import synchronise

CHECKOUT = Path(__file__).resolve().parents[2]


def test_the_committed_files_are_fresh():
    assert [path.name for path, _ in installer_files()] == ["package.json", "manifest.py"]
    assert not synchronise(installer_files(), write=False), "run `dstr tables`"


def test_the_files_that_mip_fetches_make_a_working_library(tmp_path):
    for target, url in json.loads((CHECKOUT / "package.json").read_text())["urls"]:
        (tmp_path / target).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(CHECKOUT / url, tmp_path / target)
    script = "import udstr; print(udstr.decode(udstr.encode(bytes(6), 3, 2))[1:])"
    assert run_script(script, library=tmp_path) == "(3, 2)\n"


def test_the_manifest_freezes_the_whole_package():
    frozen = []

    def package(name, base_path, opt):
        root = CHECKOUT / base_path / name
        frozen.extend(path.relative_to(root).as_posix() for path in root.rglob("*.py"))

    exec((CHECKOUT / "manifest.py").read_text(), {"package": package, "metadata": dict})
    assert sorted(frozen) == all_modules()
