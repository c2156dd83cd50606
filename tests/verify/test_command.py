"""`dstr verify` as users run it."""

import json
import shlex

import pytest
from PIL import Image

from command_line import run
from dstr_tools.cli import main
from dstr_tools.firmware.micropython import interpreter
from dstr_tools.verify.backends import choice
from dstr_tools.verify.cases import pictures
from pictures import noise, photograph

QUICK = "viper", "plain", "native", "native-armv6m"


def rows(*arguments):
    report = json.loads(run("verify", "--json", *arguments).text)
    return {row["check"]: row["detail"] for row in report["checks"]}


def test_the_whole_codec_passes_every_check(capsys):
    with pytest.raises(SystemExit) as ended:
        main(["verify", "--json", "--backends", ",".join(QUICK)])
    checks = json.loads(capsys.readouterr().out)["checks"]
    assert [row["detail"] for row in checks if not row["passed"]] == []
    assert ended.value.code == 0
    assert [row["check"] for row in checks] == [
        "tables = reference",
        "31 bits and bounds: pictures",
        "31 bits and bounds: damaged streams",
        "viper = Numba",
        "plain = Numba",
        "native = Numba",
        "native-armv6m = Numba",
        "golden streams",
        "reference decodes within 1 level",
        "encoders within 0.1 dB",
        "inverse transforms within IEEE 1180",
        "no float in a kernel",
        "every kernel reached",
    ]


@pytest.mark.system
@pytest.mark.parametrize("half", [0, 1])  # one for each of two cores
def test_every_other_back_end_passes_every_case(half):
    others = [name for name in choice.NAMES if name not in QUICK][half::2]
    found = rows("--backends", ",".join(others))
    assert all("streams and frames" in found[f"{name} = Numba"] for name in others)
    assert "every kernel reached" in found


def test_what_cannot_be_run_is_said_and_fails_only_if_asked_for(monkeypatch, tmp_path):
    monkeypatch.delenv("DSTR_MICROPYTHON32", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    lacking = "xtensawin", "rp2040"
    monkeypatch.setattr(choice, "NAMES", ("viper", *lacking))
    only = "--only", "27x19 GRAY mode=compact transform=dct quality=70"
    printed = run("verify", *only).text
    assert printed.count("not run") == 2
    assert "qemu-user" in printed and "micropython32.sh" in printed
    report = json.loads(run("verify", *only, "--json").text)
    assert report["passed"] and list(report["not_run"]) == [f"{n} = Numba" for n in lacking]
    assert run("verify", *only, "--backends", "all", expect=1).text.count("cannot be run") == 2


@pytest.mark.parametrize(
    "pixels",
    [photograph(59, 13, colour=True), noise(1, 1), noise(24, 32, dtype="u2")],
    ids=["colour", "one pixel", "16-bit"],
)
def test_a_users_picture_is_run_whole_on_viper(tmp_path, pixels):
    path = tmp_path / "my holiday.png"
    Image.fromarray(pixels).save(path)
    found = rows(path, "--only", "my_holiday", "--backends", "viper,plain")
    on_plain, on_viper = (int(found[f"{name} = Numba"].split()[0]) for name in ("plain", "viper"))
    assert on_viper == 2 * on_plain > 0


def test_the_interpreter_that_is_named_is_the_one_run(tmp_path):
    wrapper = tmp_path / "wrapper"
    wrapper.write_text(
        f'#!/bin/sh\ntouch {tmp_path}/$1\nshift\nexec {shlex.join(interpreter())} "$@"'
    )
    wrapper.chmod(0o755)
    assert "viper = Numba" in rows(
        "--only", "enlarge", "--backends", "viper", "--micropython", f"{wrapper} used"
    )
    assert (tmp_path / "used").exists()


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["--micropython", "no-such-program"], 1, "no MicroPython interpreter called"),
        (["--micropython", "true"], 1, "does not run MicroPython"),
        (["no-such-picture.png"], 1, "no-such-picture.png"),
        (["--only", "mode=webp"], 1, "no case holds"),
        (["--backends", "z80"], 2, "'z80' is none of"),
        (["--port", "a", "--export", "b"], 2, "go alone"),
    ],
)
def test_bad_input_is_named(arguments, code, message):
    assert message in run("verify", *arguments, expect=code).errors


def test_without_scikit_image_the_photograph_is_synthetic(monkeypatch):
    monkeypatch.setattr(pictures, "find_spec", lambda name: None)
    made = [pictures.synthetic.__wrapped__(name, 30, 20, 0) for name in ("photograph", "scene")]
    assert (made[0] == made[1]).all()
