"""`dstr verify --port`, against the host's MicroPython behind a pseudo-terminal."""

import json
import os
import pty
import re
import shutil
import subprocess
import threading
import tty
from contextlib import contextmanager

import pytest

from command_line import run
from dstr_tools.firmware.micropython import environment, interpreter
from dstr_tools.generate.files import package_folder

CASES = "27x19 GRAY mode=compact"


@contextmanager
def board(library, heap="256K"):
    """The name of a port. A soft reset ends the interpreter, so it is started again."""
    inside, port = pty.openpty()
    tty.setraw(port)
    running, unplugged = [], threading.Event()

    def start():
        command = [*interpreter(), "-X", f"heapsize={heap}"]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), inside)
        running.append(subprocess.Popen(command, cwd=library, env=environment(library), **pipes))

    def restart_after_each_reset():
        while running[-1].wait() == 0 and not unplugged.is_set():
            os.write(inside, b"MPY: soft reboot\r\n")
            start()
            os.write(port, b"\x01")  # a board stays in the raw REPL

    start()
    keeper = threading.Thread(target=restart_after_each_reset)
    keeper.start()
    try:
        yield os.ttyname(port)
    finally:
        unplugged.set()
        running[-1].kill()
        keeper.join()
        os.close(inside)
        os.close(port)


@pytest.fixture
def udstr(tmp_path):
    return shutil.copytree(package_folder("udstr"), tmp_path / "udstr")


def details(udstr, only, expect=0):
    with board(udstr.parent) as port:
        outcome = run("verify", "--port", port, "--only", only, "--json", expect=expect)
    return [row["detail"] for row in json.loads(outcome.text)["checks"]]


def test_a_sound_board_passes_and_is_timed(udstr):
    trials, timing = details(udstr, CASES)
    assert re.fullmatch(r"\d\d trials on linux.*version", trials)
    assert re.search(r"160x120 GRAY mode=compact quality=50: [\d.]+ ms with viper", timing)


def test_what_a_bundle_leaves_out_is_counted_and_not_failed(udstr):
    shutil.rmtree(udstr / "compact")
    shutil.rmtree(udstr / "viper")
    trials, timing = details(udstr, "noise 13x7 GRAY")
    assert re.search(r"; it lacks the modules for \d+", trials)
    assert re.search("mode=fixed .* with plain kernels", timing)


def test_a_wrong_kernel_on_the_board_is_named(udstr):
    path = udstr / "viper" / "crc24.py"
    path.write_text(path.read_text().replace("top << 6", "top << 5"))
    assert "kernel crc24, call 1 on the board: returns" in details(udstr, CASES, expect=1)[0]


def test_a_board_without_udstr_is_told_how_to_get_it(tmp_path):
    with board(tmp_path) as port:
        assert "dstr firmware" in run("verify", "--port", port, expect=1).errors


def test_a_port_that_is_not_there(tmp_path):
    assert "cannot open" in run("verify", "--port", tmp_path / "tty", expect=1).errors
