"""Run jobs on a MicroPython interpreter on this machine."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from subprocess import TimeoutExpired
from tempfile import TemporaryDirectory

from dstr_tools.firmware import bundle
from dstr_tools.firmware.micropython import MicroPythonError, own_architecture, run_script
from dstr_tools.firmware.selection import complete
from dstr_tools.verify.cases.jobs import RUNNER, Job, Outcome, Target, parse_outcome
from dstr_tools.verify.report.faults import NotRun

# By length, since MicroPython's readline() asks the system for one byte at a time.
_MAIN = """
import sys
file = open("jobs")
while length := file.readline():
    answer(file.read(int(length)))
    fell_back = runtime.backend != "plain" and "udstr.plain" in sys.modules
    assert not fell_back, "a viper kernel is missing"
"""
_HEAP_PER_BYTE = 24  # of a job's line: its text, its buffers and the codec's own
_LEAST_HEAP = 16 << 20


def target(backend: str, command: str | None = None) -> Target:
    """`udstr` as source, with viper or plain kernels."""
    own_architecture(command)
    return Target(backend, partial(_run, backend, command, {}))


def bundle_target(
    name: str, kernels: str, architecture: str | None, command: str | None = None
) -> Target:
    """What `dstr firmware --features all` writes, by default for the interpreter's processor."""
    own = own_architecture(command)
    if not own:
        raise NotRun("dstr makes no machine code for this MicroPython's processor")
    files = bundle.build(complete(["all"]), [kernels], architecture or own, source=False)
    return Target(name, partial(_run, "viper", command, files))


def _run(
    backend: str, command: str | None, files: dict[str, bytes], jobs: Sequence[Job]
) -> Iterator[Outcome]:
    """All in one process. If that dies, by halves, to find the job that kills it."""
    text = "".join(f"{len(line)}\n{line}" for line in map(Job.line, jobs))
    heap = _LEAST_HEAP + _HEAP_PER_BYTE * max(map(_weight, jobs), default=0)
    try:
        with TemporaryDirectory() as folder:
            Path(folder, "jobs").write_bytes(text.encode())
            script = RUNNER.read_text("utf-8") + _MAIN
            printed = run_script(
                script,
                Path(folder),
                backend=backend,
                command=command,
                library=bundle.write(files, Path(folder)).parent if files else None,
                heap=f"{heap >> 20}M",
            )
    except (MicroPythonError, TimeoutExpired) as error:
        if len(jobs) > 1:
            yield from _run(backend, command, files, jobs[: len(jobs) // 2])
            yield from _run(backend, command, files, jobs[len(jobs) // 2 :])
        elif isinstance(error, TimeoutExpired):
            yield f"MicroPython has not ended after {error.timeout} s"
        else:
            first, *rest = str(error).strip().splitlines()
            yield " ".join([first, *map(str.strip, rest[-2:])])
    else:
        yield from map(parse_outcome, printed.splitlines())


def _weight(job: Job) -> int:
    """The most bytes in any one buffer of the job."""
    return max(job.options.get("out", 0), sum(map(len, job.inputs)))
