"""`dstr verify --port`, against the host's MicroPython behind a pseudo-terminal."""

import json
import os
import pty
import re
import shutil
import signal
import subprocess
import threading
import tty
from contextlib import contextmanager

import pytest

from command_line import run
from dstr_tools.firmware.micropython import environment, interpreter
from dstr_tools.generate.files import package_folder
from dstr_tools.verify.backends import on_board, serial_port

CASES = "27x19 GRAY mode=compact"


@contextmanager
def board(library, running=None, heap="256K"):
    """The name of a port. A soft reset ends the interpreter, so it is started again."""
    inside, port = pty.openpty()
    tty.setraw(port)
    running, unplugged = [] if running is None else running, threading.Event()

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
    shutil.rmtree(udstr / "core" / "compact")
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


@pytest.mark.system
def test_a_board_that_is_slow_to_answer_passes(udstr, monkeypatch):
    """It stalls as a paste begins, and for longer than any wait of mpremote's own."""

    def execute(self, source):
        if "_machine" in source:
            running[-1].send_signal(signal.SIGSTOP)
            threading.Timer(11, running[-1].send_signal, [signal.SIGCONT]).start()
        return sound(self, source)

    running, sound = [], on_board.Board.execute
    monkeypatch.setattr(on_board.Board, "execute", execute)
    with board(udstr.parent, running) as port:
        assert "trials on linux" in run("verify", "--port", port, "--only", CASES).text


def test_a_port_where_nothing_answers(monkeypatch):
    monkeypatch.setattr(serial_port, "FIRST_PATIENCE", 0.2)
    inside, port = pty.openpty()
    errors = run("verify", "--port", os.ttyname(port), expect=1).errors
    os.close(inside)
    os.close(port)
    assert "no answer from MicroPython" in errors


def test_an_old_mpremote_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr("mpremote.__version__", "1.24.1")
    errors = run("verify", "--port", tmp_path / "tty", expect=1).errors
    assert "needs mpremote 1.25 or later, not 1.24.1" in errors


def test_a_port_that_is_not_there(tmp_path):
    assert "cannot open" in run("verify", "--port", tmp_path / "tty", expect=1).errors
