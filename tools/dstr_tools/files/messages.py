"""Errors and notices as single lines on standard error, which leaves standard output to data."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class ToolError(RuntimeError):
    """A program or a board that a command needs is missing, or has failed."""


# What bad input, a full disk or a small install can cause. Anything else is a bug.
EXPECTED_ERRORS = (ValueError, OSError, MemoryError, ModuleNotFoundError, ToolError)

_OF_THE_GATEWAY = ("paho", "serial", "starlette", "uvicorn")

_subject = ContextVar("subject", default="")


def say(kind: str, text: str) -> None:
    sys.stderr.write(f"{kind}: {_subject.get()}{text}\n")


def printable(text: str) -> str:
    """Text from a radio, with whatever could steer a terminal written as an escape."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


@contextmanager
def about(name: object) -> Iterator[None]:
    """Put a file's name before what this thread says."""
    token = _subject.set(f"{name}: ")
    try:
        yield
    finally:
        _subject.reset(token)


@contextmanager
def plain_notices() -> Iterator[None]:
    """Print every user warning as a notice, with no file name, line number or source line."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *_, **__: say("notice", str(message))
        yield


def explain(error: BaseException) -> str:
    if isinstance(error, ModuleNotFoundError) and not str(error.name).startswith("dstr"):
        package = str(error.name).partition(".")[0]
        extra = "gateway" if package in _OF_THE_GATEWAY else "all"
        return (
            f"this command needs {package}, which comes with the extra `{extra}`; "
            f"in dstr's checkout, run: pip install '.[{extra}]'"
        )
    if isinstance(error, OSError) and error.strerror:
        named = error.filename is None or _subject.get() == f"{error.filename}: "
        return error.strerror if named else f"{error.filename}: {error.strerror}"
    if isinstance(error, MemoryError):
        return "out of memory"
    return str(error)
