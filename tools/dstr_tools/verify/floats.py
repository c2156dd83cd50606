"""The integer codec against the float reference, and no float inside the integer kernels."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

import dstr
import dstr_reference
from dstr.arrays import Pixels
from dstr.jit import Kernel
from dstr.jit.compiler import _Cache, compile_afresh
from dstr_tools.metrics import psnr
from dstr_tools.verify.cases import Case
from dstr_tools.verify.faults import Fault
from dstr_tools.verify.fixed_accuracy import idct_errors
from dstr_tools.verify.on_host import with_tables
from dstr_tools.verify.report import counted

MOST_LEVELS = 1
MOST_DECIBELS = 0.1


def decoders_agree(cases: Sequence[Case]) -> str:
    grey = [c for c in cases if c.format == dstr.GRAY and "packet_size" not in c.words]
    worst = 0
    for case in grey:
        data = dstr.encode(_pixels(case), **with_tables(case.encoder_options()))
        options = with_tables(case.decoder_options())
        ours, theirs = dstr.decode(data, **options), dstr_reference.decode(data, **options)
        gaps = abs(ours.astype(int) - theirs)
        worst = max(worst, gaps.max())
        if worst > MOST_LEVELS:
            y, x = np.argwhere(gaps > MOST_LEVELS)[0]
            raise Fault(
                f"{case.name}: the pixel at x={x}, y={y} is {ours[y, x]}, "
                f"but {theirs[y, x]} in the reference"
            )
    return counted(len(grey), f"grey streams; the widest gap is {worst}")


def encoders_agree(cases: Sequence[Case]) -> str:
    """`dstr` decodes both streams, which also shows that the reference writes the same format."""
    worst = 0.0
    for case in cases:
        pixels, options = _pixels(case), case.encoder_options()
        streams = dstr.encode(pixels, **options), dstr_reference.encode(pixels, **options)
        ours, theirs = (psnr(pixels, dstr.decode(data)) for data in streams)
        worst = max(worst, abs(ours - theirs))
        if worst > MOST_DECIBELS:
            raise Fault(f"{case.name}: {ours:.3f} dB, but {theirs:.3f} dB from the reference")
    return counted(len(cases), f"pictures; the widest gap is {worst:.3f} dB")


def inverse_transforms_hold() -> str:
    figures = list(idct_errors())
    for figure in figures:
        if not figure.holds:
            raise Fault(
                f"{figure.transform}, block {figure.block}: the {figure.measure} is "
                f"{figure.value:.4g}, over the limit of {figure.limit}"
            )
    return counted(len(figures), "measures of error")


def _pixels(case: Case) -> Pixels:
    return case.frame()[..., 0] if case.format == dstr.GRAY else case.frame()


def kernels_hold_no_float(kernels: Sequence[Kernel[..., Any]]) -> str:
    """Read in the LLVM code that Numba made, helpers and all, which its cache keeps."""
    for kernel in kernels:
        library = (_Cache(kernel.function).load() or compile_afresh(kernel)).library
        code = str(library._get_module_for_linking())
        if line := re.search(r"^ +%.* (?:double|float)\b.*", code, re.MULTILINE):
            raise Fault(f"kernel {kernel.name}: Numba computes in floats: {line[0].strip()}")
    return counted(len(kernels), "kernels")
