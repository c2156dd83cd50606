"""Pictures that lie in several logs, in binary files, or among other files."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import dstr
from command_line import run
from dstr_tools.files.packet_logs import format_log
from pictures import noise, photograph

GREY = photograph(48, 32)


@pytest.fixture(params=["packets", "fragments"])
def pieces(request):
    if request.param == "packets":
        return dstr.encode_packets(GREY, 51)
    return dstr.fragments(dstr.encode(GREY), 20)


def is_whole(path):
    return np.array_equal(Image.open(path), dstr.decode(dstr.encode(GREY)))


def test_two_logs_with_half_each_give_one_picture(pieces):
    Path("a.hex").write_text(format_log(pieces[1::2]))
    Path("b.b64").write_text(format_log(pieces[::2], "base64"))
    assert "notice" not in run("decode", "a.hex", "b.b64", "out").errors
    (path,) = Path("out").iterdir()
    run("decode", "a.hex", "b.b64", "one.png")
    assert is_whole(path) and is_whole("one.png")
    assert json.loads(run("info", "a.hex", "b.b64", "--json").text)["missing"] == []


def test_a_folder_of_binary_files_gives_the_picture(pieces):
    Path("mail").mkdir()
    Path("mail/notes.txt").write_text("From the glacier, 5 January")
    for n, piece in enumerate(pieces[::-1]):
        Path(f"mail/300234010753370_{n:06}.sbd").write_bytes(piece)
    errors = run("decode", "mail", "out").errors
    assert errors.count("notice") == 1 and "passed over: 1" in errors
    assert [is_whole(path) for path in Path("out").iterdir()] == [True]


def test_a_16_bit_picture_comes_whole_in_fragments():
    deep = noise(12, 16, dtype=np.uint16)
    log = format_log(dstr.fragments(dstr.encode(deep, lossless=True), 11))
    run("decode", "-", "deep.png", stdin=log.encode())
    assert np.array_equal(Image.open("deep.png"), deep)


def test_missing_fragments_are_told():
    pieces = dstr.fragments(dstr.encode(GREY), 11)
    Path("a.hex").write_text(format_log(pieces[:5] + pieces[6:9] + pieces[20:]))
    assert f"12 of {len(pieces)} fragments" in run("decode", "a.hex", "a.png").errors
    assert "[5, 9-19]" in run("info", "a.hex").text


@pytest.mark.parametrize(
    ("log", "message"),
    [
        ("", "empty"),
        ("\n# nothing yet\n\n" * 3, "no packet in it"),
        ("0941000001520190014000f01e8480000000000655", "cannot fill 2000000 packets"),
        (lambda data: format_log(dstr.fragments(data, 20)[1:]), "not the first"),
        (lambda data: format_log([data[:-9]], "base64"), "truncated"),
    ],
)
def test_a_log_that_gives_nothing_names_the_cause(log, message):
    Path("a.log").write_text(log if isinstance(log, str) else log(dstr.encode(GREY)))
    outcome = run("info", "a.log", expect=1)
    assert message in outcome.errors and outcome.errors.count("\n") == 1


@pytest.mark.parametrize("version", ["1", True, None, 0])
def test_a_table_set_whose_version_is_no_number_is_damaged(version):
    fields = json.loads(dstr.TableSet("compact", "dstr", 0, b"").to_json())
    Path("set.json").write_text(json.dumps(fields | {"version": version}))
    with pytest.raises(ValueError, match=f"damaged: its version is {json.dumps(version)},"):
        dstr.TableSet.load("set.json")


@pytest.mark.system
def test_ctrl_c_stops_a_folder_with_a_long_log():
    Path("in").mkdir()
    shades = (np.full((480, 640), n % 256, np.uint8) for n in range(1500))
    sent = (dstr.encode(shade, quality=50 + n // 256) for n, shade in enumerate(shades))
    Path("in/many.b64").write_text(format_log(sent, "base64"))
    command = [sys.executable, "-m", "dstr_tools", "decode", "in", "out"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not any(Path("out").glob("*.png")):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
    written = list(Path("out").iterdir())
    assert process.returncode and len(written) < 300
    assert all(np.asarray(Image.open(path)).shape == (480, 640) for path in written)
