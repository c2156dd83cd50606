"""What a gateway says. Nothing that a radio sends can steer the terminal, or flood it."""

import sys
import time
from contextlib import suppress
from threading import Lock

from dstr_tools.files.messages import printable

_AGAIN_AFTER = 600  # seconds, before a subject is told of again
_MOST_SUBJECTS = 200  # in that time


class Reports:
    def __init__(self) -> None:
        self._told: dict[str, float] = {}
        self._lock = Lock()

    def news(self, text: str) -> None:
        with self._lock, suppress(OSError):  # the log may be on the disk that is full
            print(printable(text), flush=True)

    def trouble(self, subject: str, text: str, kind: str = "notice") -> None:
        now = time.monotonic()
        with self._lock, suppress(OSError):
            if now - self._told.get(subject, -_AGAIN_AFTER) < _AGAIN_AFTER:
                return
            self._told = {s: then for s, then in self._told.items() if now - then < _AGAIN_AFTER}
            if len(self._told) < _MOST_SUBJECTS or kind == "error":
                self._told[subject] = now
                print(f"{kind}: {printable(text)}", file=sys.stderr, flush=True)

    def warning(self, text: str) -> None:
        """The codec's are of one kind if they end alike: they start with the picture's tag."""
        self.trouble(text[-30:], text)

    def over(self, subject: str) -> bool:
        """Note that a trouble has ended. True, if it was told of."""
        with self._lock:
            return self._told.pop(subject, None) is not None
