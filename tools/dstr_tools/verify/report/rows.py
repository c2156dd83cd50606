"""The rows of the table that `dstr verify` prints."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from dstr_tools.verify.report.faults import Fault, NotRun


@dataclass(frozen=True)
class Row:
    check: str
    passed: bool | None  # None if it was not run
    detail: str  # what was compared, the first difference, or what is lacking
    seconds: float


@dataclass(frozen=True)
class Check:
    """`run` says what it compared, or raises `Fault`. It gives "" if it had nothing to compare."""

    title: str
    run: Callable[[], str]

    def row(self) -> Row:
        passed: bool | None
        start = time.perf_counter()
        try:
            passed, detail = True, self.run()
        except Fault as fault:
            passed, detail = False, str(fault)
        except NotRun as lack:
            passed, detail = None, str(lack)
        return Row(self.title, passed, detail, round(time.perf_counter() - start, 1))


def counted(count: int, things: str) -> str:
    return f"{count:,} {things}" if count else ""
