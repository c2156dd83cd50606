"""Give a target the trials, and trace its first difference to a kernel."""

from collections.abc import Sequence

from dstr.jit import running_kernels_on
from dstr_tools.verify import on_cpython, on_host
from dstr_tools.verify.faults import Fault
from dstr_tools.verify.jobs import Job, Target, Trial
from dstr_tools.verify.ranges import RangeCheck
from dstr_tools.verify.vectors import Recorder, Vector, first_argument_to_differ

_MOST_TRACED_BYTES = 20_000  # of a job's input: every call keeps a copy of it


def compare(target: Target, trials: Sequence[Trial], may_lack: bool = False) -> int:
    """How many trials agree. With `may_lack`, those whose modules are absent are passed over."""
    agreed = 0
    for trial, found in zip(trials, target.run([trial.job for trial in trials]), strict=True):
        if may_lack and isinstance(found, str) and "board lacks" in found:
            continue
        if difference := trial.difference(found):
            report = f"{trial.job.call} of {trial.name}: {difference}"
            if not difference.startswith("kernel ") and (cause := _cause(target, trial.job)):
                report += f"\n{cause}"
            raise Fault(report)
        agreed += 1
    return agreed


def _cause(target: Target, job: Job) -> str:
    """The first call that the target computes wrongly, or that `udstr` gives other arguments."""
    if job.call == "table":
        return ""
    small = sum(map(len, job.inputs)) < _MOST_TRACED_BYTES
    if small:  # Numba would not survive a driver or a table that sends a kernel astray
        (checked,) = on_cpython.target("ranges", RangeCheck()).run([job])
        if isinstance(checked, str) and checked.startswith("kernel "):
            return checked
    device, host = (Recorder(most=1000 if small else 8) for _ in range(2))
    list(on_cpython.target("Numba", device).run([job]))
    replayed = target.run([vector.job() for vector in device.vectors])
    for vector, found in zip(device.vectors, replayed, strict=True):
        if difference := vector.difference(found):
            return f"{vector} on {target.name}: {difference}"
    if job.boards_own:
        return ""
    with running_kernels_on(host):
        on_host.run(job)
    return _first_other_arguments(device.vectors, host.vectors)


def _first_other_arguments(device: list[Vector], host: list[Vector]) -> str:
    for ours, theirs in zip(device, host, strict=False):
        if ours.kernel is not theirs.kernel:
            break
        found, expected = ours.values(ours.before), theirs.values(theirs.before)
        if found != expected:
            return f"{ours}: udstr gives it {first_argument_to_differ(found, expected)}"
    return ""
