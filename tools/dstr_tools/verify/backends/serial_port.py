"""A board's raw REPL, through mpremote, with patience for a slow board."""

# mypy: allow-subclassing-any

import io
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

import mpremote
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from dstr_tools.firmware.micropython import MicroPythonError

_LEAST_MPREMOTE = 1, 25  # the first whose reads can time out
FIRST_PATIENCE = 15  # seconds for a first answer: longer, and this is no MicroPython
_PATIENCE = 120  # for any later one: plain kernels on a slow board


class Port(SerialTransport):
    def read_until(
        self, least: int, ending: bytes, timeout: Any = None, *more: Any, **named: Any
    ) -> Any:
        """mpremote's own waits are of 10 s."""
        return super().read_until(least, ending, self.serial.timeout, *more, **named)

    def reset(self) -> None:
        with redirect_stdout(io.StringIO()):  # mpremote prints what a stranger on the port said
            self.enter_raw_repl(soft_reset=True, timeout_overall=self.serial.timeout)
        self.serial.timeout = _PATIENCE


@contextmanager
def connect(device: str) -> Iterator[Port]:
    version = tuple(map(int, re.findall(r"\d+", mpremote.__version__)[:2]))
    if (0, 0) < version < _LEAST_MPREMOTE:  # one that runs from its source says 0.0
        raise MicroPythonError(
            f"--port needs mpremote 1.25 or later, not {mpremote.__version__}; "
            "run: pip install --upgrade mpremote"
        )
    try:
        port = Port(device, timeout=FIRST_PATIENCE)
    except TransportError:
        raise MicroPythonError(
            f"cannot open {device}; is a board plugged in, and the port free? See `mpremote devs`"
        ) from None
    try:
        yield port
    except (TransportError, struct.error) as error:  # the latter from a read that timed out
        raise MicroPythonError(f"no answer from MicroPython on {device}: {error}") from None
    finally:
        with suppress(OSError):  # the board may be gone
            port.exit_raw_repl()
            port.close()
