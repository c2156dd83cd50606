"""Run the `dstr` command in this process, which spares each test the import of Numba."""

import io
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from unittest import mock

import pytest

from dstr_tools.cli import main


@dataclass
class Outcome:
    code: int
    data: bytes  # standard output
    errors: str

    @property
    def text(self):
        return self.data.decode()


def run(*arguments, stdin=b"", expect=0):
    out, errors = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO()
    with (
        mock.patch("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin))),
        redirect_stdout(out),
        redirect_stderr(errors),
        pytest.raises(SystemExit) as ended,
    ):
        main([str(argument) for argument in arguments])
    outcome = Outcome(ended.value.code, out.buffer.getvalue(), errors.getvalue())
    assert outcome.code == expect, outcome.errors
    return outcome
