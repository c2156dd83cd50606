"""A real broker and a real `dstr receive`, each a process on loopback, to measure and to test."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Thread
from typing import Any, TypeVar

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from dstr_tools.gateway.links.addresses import LOOPBACK

Found = TypeVar("Found")
OPEN_TO_ALL = "allow_anonymous true"


def wait_for(condition: Callable[[], Found | None], what: str, seconds: float = 120) -> Found:
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds:g} s for {what}")
        time.sleep(0.01)
    return found


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def mosquitto(folder: Path, port: int, settings: str = OPEN_TO_ALL) -> Iterator[None]:
    program = shutil.which("mosquitto", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if not program:
        raise ValueError("this needs the MQTT broker `mosquitto`; install your system's package")
    # Started by root, it would become a user who cannot read the folder.
    as_root = "user root\n" if os.getuid() == 0 else ""
    path = folder / "mosquitto.conf"
    path.write_text(f"{as_root}listener {port} {LOOPBACK}\nlog_dest none\n{settings}\n")

    def is_up() -> bool:
        with suppress(OSError), socket.create_connection((LOOPBACK, port)):
            return True
        return False

    with subprocess.Popen([program, "-c", path], stderr=subprocess.DEVNULL) as process:
        try:
            wait_for(is_up, "mosquitto", 30)
            yield
        finally:
            process.terminate()


@contextmanager
def connected(port: int) -> Iterator[Client]:
    client = Client(CallbackAPIVersion.VERSION2)
    client.connect(LOOPBACK, port)
    client.loop_start()
    try:
        wait_for(client.is_connected, "a connection")
        yield client
    finally:
        client.disconnect()
        client.loop_stop()


class Receiving:
    """`dstr receive`, and what it has said so far."""

    def __init__(self, *arguments: object, **options: Any) -> None:
        command = [sys.executable, "-m", "dstr_tools", "receive", *map(str, arguments)]
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options
        )
        self.lines: list[str] = []
        self.written: list[str] = []  # the lines that tell of a picture's file
        self._reader = Thread(target=self._read)
        self._reader.start()

    def __enter__(self) -> "Receiving":
        return self

    def __exit__(self, *error: Any) -> None:
        self.process.kill()
        self._reader.join()
        self.process.__exit__(*error)

    def says(self, pattern: str) -> re.Match[str]:
        """Wait until it has."""

        def match() -> re.Match[str] | None:
            has_ended = not self._reader.is_alive()
            found = re.search(pattern, "".join(self.lines))
            if has_ended and not found:
                raise ValueError(f"`dstr receive` ended without {pattern!r}: {''.join(self.lines)}")
            return found

        return wait_for(match, repr(pattern))

    def _read(self) -> None:
        for line in self.process.stdout or ():
            self.lines.append(line)
            if ".png: " in line:
                self.written.append(line)
