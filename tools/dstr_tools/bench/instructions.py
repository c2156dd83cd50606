"""Instructions a pixel on each board's processor, with every pass counted."""

import warnings
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

import dstr
from dstr.images.pixels import Pixels
from dstr_tools.bench.drivers import interpreters_instructions
from dstr_tools.bench.profile import counted, frame_job
from dstr_tools.bench.result import Result
from dstr_tools.firmware.micropython import MicroPythonError, command32
from dstr_tools.verify.backends.processors.xtensa import find_qemu
from dstr_tools.verify.cases.jobs import Job

AREA, UNIT = 320 * 240, "instr./pixel"
Trial = tuple[Pixels, dict[str, Any]]

_MOST = {  # to encode and to decode
    "armv6m": (120, 125),
    "armv7m": (90, 100),
    "rv32imc": (90, 100),
    "xtensawin": (105, 115),
}
_MOST_IN_VIPER = 300, 300
_MOST_FOR_RGB565 = {("quality", 50): 270, ("max_bytes", 2000): 450, ("max_packets", 20): 800}
_FEW = slice(None, None, 6)  # the pictures for QEMU, whose log is slow


def on_every_processor(name: str, trials: Sequence[Trial]) -> Iterator[Result]:
    for architecture, most in _MOST.items():
        if architecture != "xtensawin":
            yield from both_ways(name, trials, architecture, "native", most)
            continue
        try:
            find_qemu()
        except ValueError as lack:
            warnings.warn(f"Xtensa's instructions are not counted: {lack}", stacklevel=1)
        else:
            yield from both_ways(name, trials[_FEW], architecture, "native", most)
    yield from both_ways(name, trials, "armv6m", "viper", _MOST_IN_VIPER)


def both_ways(
    name: str,
    trials: Sequence[Trial],
    architecture: str = "armv6m",
    kernels: str = "native",
    most: tuple[int | None, int | None] = (None, None),
) -> Iterator[Result]:
    """Under the device's own drivers, which make more passes than the host's in fixed mode."""
    encodes = [frame_job(pixels, **options) for pixels, options in trials]
    decodes = [Job("decode", [dstr.encode(pixels, **options)], {}) for pixels, options in trials]
    for jobs, target in zip((encodes, decodes), most, strict=True):
        counts = counted(jobs, architecture, kernels).instructions
        each = {kernel: count / (AREA * len(jobs)) for kernel, count in counts.most_common()}
        title = f"{name}: {kernels} {architecture} {jobs[0].call}"
        yield Result(title, sum(each.values()), UNIT, at_most=target)
        if (architecture, kernels) == ("armv6m", "native"):
            yield from (Result(f"    {kernel}", n, UNIT) for kernel, n in each.items() if n > 1)


def from_a_camera(colours: Sequence[Pixels]) -> Iterator[Result]:
    """An RGB565 frame in RAM on the Cortex-M0+: kernels and bytecode together."""
    for (option, value), most in _MOST_FOR_RGB565.items():
        name = f"RGB565, {option}={value}"
        jobs = [frame_job(pixels, "RGB565_BE", **{option: value}) for pixels in colours]
        kernels = counted(jobs, room=True).instructions.total() / (AREA * len(jobs))
        try:
            command32()
        except MicroPythonError as lack:
            warnings.warn(f"the bytecode's instructions are not counted: {lack}", stacklevel=1)
            yield Result(f"{name}: native armv6m kernels alone", kernels, UNIT)
        else:
            bytecode = fmean(map(interpreters_instructions, jobs[_FEW])) / AREA
            yield Result(f"{name}: native armv6m", kernels + bytecode, UNIT, at_most=most)
            yield Result("    kernels", kernels, UNIT)
            yield Result("    bytecode", bytecode, UNIT)
        if jobs[0].call == "encode_packets":
            cramped = counted(jobs, room=False).instructions.total() / (AREA * len(jobs))
            yield Result("    kernels, with no room to keep the packets", cramped, UNIT)
