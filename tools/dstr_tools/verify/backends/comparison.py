"""Give a target the trials, and trace its first difference to a kernel."""

from collections.abc import Sequence

from dstr_tools.verify.backends import on_cpython
from dstr_tools.verify.backends.ranges import RangeCheck
from dstr_tools.verify.backends.vectors import Recorder, first_argument_to_differ
from dstr_tools.verify.cases.jobs import Job, Target, Trial, is_a_kernels_fault
from dstr_tools.verify.report.faults import Fault

_MOST_TRACED_BYTES = 20_000  # of a job's input: every call keeps a copy of it


def compare(target: Target, trials: Sequence[Trial], may_lack: bool = False) -> int:
    """How many trials agree. With `may_lack`, those whose modules are absent are passed over."""
    agreed = 0
    for trial, found in zip(trials, target.run([trial.job for trial in trials]), strict=True):
        if may_lack and isinstance(found, str) and "board lacks" in found:
            continue
        if difference := trial.difference(found):
            report = f"{trial.job.call} of {trial.name}: {difference}"
            if not is_a_kernels_fault(found) and (cause := _cause(target, trial.job)):
                report += f"\n{cause}"
            raise Fault(report)
        agreed += 1
    return agreed


def _cause(target: Target, job: Job) -> str:
    """The first call that the target computes wrongly, or whose arguments a wrong table spoils."""
    if job.call == "table":
        return ""
    small = sum(map(len, job.inputs)) < _MOST_TRACED_BYTES
    if small:  # Numba would not survive a driver or a table that sends a kernel astray
        (checked,) = on_cpython.target("ranges", RangeCheck()).run([job])
        if is_a_kernels_fault(checked):
            return str(checked)
    device, sound = (Recorder(most=1000 if small else 8) for _ in range(2))
    list(on_cpython.target("Numba", device).run([job]))
    replayed = target.run([vector.job() for vector in device.vectors])
    for vector, found in zip(device.vectors, replayed, strict=True):
        if difference := vector.difference(found):
            return f"{vector} on {target.name}: {difference}"
    list(on_cpython.target("Numba", sound, tables_of="dstr").run([job]))
    for ours, theirs in zip(device.vectors, sound.vectors, strict=False):
        given, right = ours.values(ours.before), theirs.values(theirs.before)
        if ours.kernel is theirs.kernel and given != right:
            return f"{ours}: udstr's tables give it {first_argument_to_differ(given, right)}"
    return ""
