"""The checks of `dstr verify`, in the order in which they run."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from dstr.images.pixels import Pixels
from dstr.jit import Kernel, running_kernels_on
from dstr.kernels.formats import FORMATS, GRAY, GRAY16, RGB888
from dstr_tools.generate.device import all_kernels, on_device
from dstr_tools.verify.accuracy import floats
from dstr_tools.verify.accuracy.tables import tables_agree
from dstr_tools.verify.backends import choice, on_cpython, on_micropython
from dstr_tools.verify.backends.comparison import compare
from dstr_tools.verify.backends.ranges import RangeCheck
from dstr_tools.verify.cases import on_host
from dstr_tools.verify.cases.catalogue import Case, section, sections
from dstr_tools.verify.cases.damage import damaged_jobs, resealed
from dstr_tools.verify.cases.jobs import Target, Trial, is_a_kernels_fault
from dstr_tools.verify.golden import goldens
from dstr_tools.verify.report.faults import Fault, NotRun
from dstr_tools.verify.report.rows import Check, counted

_MIDDLE = 40, 56  # the rows and columns of a user's picture that the slow back ends take


class Suite:
    """Only the cases whose line holds `only` are run. `pictures` replace the photographs.

    Without `backends`, all are run that this machine can run. One that is named must run.
    """

    def __init__(
        self,
        only: str = "",
        pictures: Mapping[str, Pixels] = {},
        micropython: str | None = None,
        backends: Sequence[str] = (),
    ) -> None:
        self.only, self.pictures = only, pictures
        self.micropython, self.required = micropython, choice.chosen(backends)
        titles = "options", "frames", "extremes", *(() if pictures else ("photographs",))
        middles = [case for name in pictures for case in _own_cases(name, _middle(pictures[name]))]
        self.cases = sections(only, *titles, more=middles)
        self.ranges = RangeCheck()
        self.emulated: dict[str, Counter[str]] = {}  # each emulator's calls
        self.viper = on_micropython.target("viper", micropython)
        # The range checks come first and fill this: Numba and viper are safe only on what passed.
        self.trials: list[Trial] = []
        self.safe = True
        self._passed: set[int] = set()

    def checks(self) -> Iterator[Check]:
        """Each must be run before the next is asked for."""
        yield Check("tables = reference", lambda: tables_agree(self.viper))
        yield Check("31 bits and bounds: pictures", self._ranges_on_pictures)
        if self.safe:
            yield Check("31 bits and bounds: damaged streams", self._ranges_on_damage)
        if not self.safe:
            return
        for name in self.required or choice.NAMES:
            yield Check(f"{name} = Numba", partial(self._agrees, name))
        yield Check("golden streams", self._goldens)
        options, photographs = section("options", self.only), section("floats", self.only)
        yield Check("reference decodes within 1 level", lambda: floats.decoders_agree(options))
        yield Check("encoders within 0.1 dB", lambda: floats.encoders_agree(photographs))
        if not self.only:
            yield Check("inverse transforms within IEEE 1180", floats.inverse_transforms_hold)
            yield Check("no float in a kernel", lambda: floats.kernels_hold_no_float(all_kernels()))
            yield Check("every kernel reached", self.all_reached)

    def _checked(self, kernel: Kernel[..., Any], arguments: tuple[Any, ...]) -> Any:
        """The range check, which is slow: a call that it has passed before goes to Numba."""
        values = (a if isinstance(a, int) else (type(a), bytes(a)) for a in arguments)
        call = hash((kernel, *values))
        if call in self._passed:
            return kernel.compiled(*arguments)
        result = self.ranges(kernel, arguments)
        self._passed.add(call)
        return result

    def _ranges_on_pictures(self) -> str:
        self.safe = False
        for case in self.cases:
            with running_kernels_on(self._checked):
                checked = case.trials()
            compare(Target("Numba", lambda jobs: map(on_host.run, jobs)), checked)
            self.trials += case.on_device(checked)
        # The device's drivers give the kernels other arguments: strides, strips, shorter runs.
        self._only_faults(self.trials)
        self.safe = True
        return counted(
            len(self.cases), f"cases, {self.ranges.calls.total():,} distinct kernel calls"
        )

    def _ranges_on_damage(self) -> str:
        self.safe = False
        count = decoded = 0
        for case in section("damaged", self.only):
            for name, job in damaged_jobs(case):
                try:
                    trial = on_host.trial(name, resealed(job, self._checked))
                except Fault as fault:
                    raise Fault(f"{job.call} of {name}: {fault}") from None
                self.trials += case.on_device([trial])
                count += 1
                decoded += isinstance(trial.expected, list)
        self.safe = True
        return counted(count, f"streams, of which {decoded} decode to the end")

    def _only_faults(self, trials: list[Trial]) -> None:
        """Run `udstr` under the range check. Its results are for the later checks to judge."""
        outcomes = on_cpython.target("ranges", self._checked).run([trial.job for trial in trials])
        for trial, outcome in zip(trials, outcomes, strict=True):
            if is_a_kernels_fault(outcome):
                raise Fault(f"{trial.job.call} of {trial.name}, in udstr: {outcome}")

    @cached_property
    def _large(self) -> list[Trial]:
        return [trial for case in section("large", self.only) for trial in case.trials()]

    @cached_property
    def _whole(self) -> list[Trial]:
        cases = (case for item in self.pictures.items() for case in _own_cases(*item))
        return [t for c in cases if self.only in c.name for t in c.on_device(c.trials())]

    def _agrees(self, name: str) -> str:
        emulator = choice.emulator(name) if name in choice.EMULATED else None
        try:
            target = choice.target(name, self.micropython, emulator)
        except NotRun as lack:
            if self.required:
                raise Fault(f"cannot be run: {lack}") from None
            raise
        large = self._large if name != "plain" else []
        whole = self._whole if name in ("viper", "native") else []
        if emulator:
            self.emulated[name] = emulator.calls
        return counted(compare(target, self.trials + large + whole), "streams and frames")

    def _goldens(self) -> str:
        return counted(len([golden.trial() for golden in goldens(self.only)]), "hashes of pixels")

    def all_reached(self) -> str:
        kernels = all_kernels()
        shipped = [kernel for kernel in kernels if on_device(kernel)]
        for where, wanted, calls in (
            ("under the range check", kernels, self.ranges.calls),
            *((f"on {name}", shipped, calls) for name, calls in self.emulated.items()),
        ):
            if missed := [kernel.name for kernel in wanted if not calls[kernel.name]]:
                raise Fault(f"no case ran {', '.join(missed)} {where}; add one to verify/cases")
        return f"{len(kernels)} kernels, {len(shipped)} of them on the device"


def _middle(pixels: Pixels) -> Pixels:
    top, left = np.maximum(np.subtract(pixels.shape[:2], _MIDDLE), 0) // 2
    return pixels[top:, left:][: _MIDDLE[0], : _MIDDLE[1]]


def _own_cases(name: str, pixels: Pixels) -> list[Case]:
    """The photographs' cases, on a user's picture as it is: grey, 16-bit or colour."""
    format = RGB888 if pixels.ndim == 3 else GRAY16 if pixels.dtype == np.uint16 else GRAY
    start = f"{'_'.join(name.split())} {pixels.shape[1]}x{pixels.shape[0]} {FORMATS[format]}"
    options = dict.fromkeys(case.name.split(maxsplit=3)[3] for case in section("photographs"))
    fitting = (words for words in options if format != GRAY16 or "subband" in words)
    if format == RGB888:
        fitting = (words.replace("max_error", "chroma=4:0:0 max_error") for words in options)
    budget = f"max_bytes={200 + pixels.size // 8}"  # about a bit a sample, and never too small
    return [Case(f"{start} {re.sub(r'max_bytes=[0-9]+', budget, w)}", pixels) for w in fitting]
