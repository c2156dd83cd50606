"""Run `udstr`'s own drivers and tables on CPython, with their kernel calls sent to a back end."""

import __future__

import runpy
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from functools import cache, partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, SimpleNamespace
from typing import Any
from unittest.mock import patch

from dstr.jit import Backend, running_kernels_on
from dstr_tools.generate.device import all_kernels
from dstr_tools.verify.cases.jobs import RUNNER, Job, Outcome, Target
from dstr_tools.verify.report.faults import Fault

_FAULT = f"{Fault.__name__}: "


def target(name: str, backend: Backend, tables_of: str = "udstr", room: bool = False) -> Target:
    """With `room`, the drivers act as on a board with memory to spare."""
    return Target(name, partial(_run, backend, tables_of, room))


def _run(backend: Backend, tables_of: str, room: bool, jobs: Sequence[Job]) -> Iterator[Outcome]:
    """Up to the first fault of a kernel."""
    outcomes: list[Outcome] = []
    with _udstr(tables_of, room) as run, running_kernels_on(backend):
        for job in jobs:
            outcome = run(job.call, job.inputs, deepcopy(job.options))
            if isinstance(outcome, str) and outcome.startswith(_FAULT):
                return iter([*outcomes, outcome.removeprefix(_FAULT)])
            outcomes.append(outcome)
    return iter(outcomes)


@contextmanager
def _udstr(tables_of: str, room: bool) -> Iterator[Callable[..., Outcome]]:
    """Make `udstr` importable for a while. Gives `run` of board/jobs.py."""
    kernels = {kernel.name: kernel for kernel in all_kernels()}
    sys.modules["micropython"] = SimpleNamespace(const=int)  # type: ignore[assignment]
    try:
        with patch.object(sys, "meta_path", [_Finder, *sys.meta_path]):
            runtime = vars(import_module("udstr.runtime"))
            runtime.update(load_kernel=kernels.__getitem__, has_room=lambda _: room)
            import_module("udstr.tables").__path__ = import_module(f"{tables_of}.tables").__path__
            yield runpy.run_path(str(RUNNER))["run"]
    finally:
        for name in list(sys.modules):
            if name.partition(".")[0] in ("udstr", "micropython"):
                del sys.modules[name]


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Any, _: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.partition(".")[0] == "udstr" else None
        if spec and spec.origin:
            spec.loader = _Loader(name, spec.origin)
        return spec


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        return _compiled(self.get_data(self.path), self.path)


@cache
def _compiled(source: bytes, path: str) -> CodeType:
    """Like MicroPython, it evaluates no annotation."""
    code: CodeType = compile(source, path, "exec", __future__.annotations.compiler_flag)
    return code
