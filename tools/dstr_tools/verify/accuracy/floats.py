"""The integer codec against the float reference, and no float inside the integer kernels."""

import re
from collections.abc import Sequence
from types import ModuleType
from typing import Any

import numpy as np

import dstr
import dstr_reference
from dstr.images.pixels import Pixels
from dstr.jit import Kernel
from dstr.jit.compiler import compile_result
from dstr_tools.measures.metrics import psnr
from dstr_tools.verify.accuracy.compact import compact_errors
from dstr_tools.verify.accuracy.fixed import idct_errors
from dstr_tools.verify.cases.catalogue import Case
from dstr_tools.verify.cases.on_host import with_tables
from dstr_tools.verify.report.faults import Fault
from dstr_tools.verify.report.rows import counted

MOST_LEVELS = 1
MOST_KEYED_LEVELS = 3  # one from the key, and one from a difference that may be doubled
MOST_DECIBELS = 0.1


def decoders_agree(cases: Sequence[Case]) -> str:
    """But for the two rebuilds that test a threshold, where one level can turn a decision."""
    grey = [c for c in cases if c.format == dstr.GRAY and "rebuild=test-" not in c.name]
    worst = 0
    for case in grey:
        data = _encode(dstr, case)
        ours, theirs = _decode(dstr, case, data), _decode(dstr_reference, case, data)
        gaps = abs(ours.astype(int) - theirs)
        most = MOST_KEYED_LEVELS if "key" in case.words else MOST_LEVELS
        worst = max(worst, gaps.max())
        if gaps.max() > most:
            y, x = np.argwhere(gaps > most)[0]
            raise Fault(
                f"{case.name}: the pixel at x={x}, y={y} is {ours[y, x]}, "
                f"but {theirs[y, x]} in the reference"
            )
    return counted(len(grey), f"grey streams; the widest gap is {worst}")


def encoders_agree(cases: Sequence[Case]) -> str:
    """`dstr` decodes both streams, which also shows that the reference writes the same format."""
    worst = 0.0
    for case in cases:
        streams = _encode(dstr, case), _encode(dstr_reference, case)
        ours, theirs = (psnr(_pixels(case), _decode(dstr, case, data)) for data in streams)
        worst = max(worst, abs(ours - theirs))
        if worst > MOST_DECIBELS:
            raise Fault(f"{case.name}: {ours:.3f} dB, but {theirs:.3f} dB from the reference")
    return counted(len(cases), f"pictures; the widest gap is {worst:.3f} dB")


def inverse_transforms_hold() -> str:
    figures = [*compact_errors(), *idct_errors()]
    for figure in figures:
        if not figure.holds:
            raise Fault(
                f"{figure.transform}, block {figure.block}: the {figure.measure} is "
                f"{figure.value:.4g}, over the limit of {figure.limit}"
            )
    return counted(len(figures), "measures of error")


def _encode(codec: ModuleType, case: Case) -> Any:
    encode = codec.encode_packets if "packet_size" in case.words else codec.encode
    options = with_tables(case.encoder_options())
    if "fragments" not in case.words:
        return encode(_pixels(case), **options)
    parity = options.pop("parity", 0)
    pieces = codec.fragments(encode(_pixels(case), **options), case.words["fragments"], parity)
    return pieces[parity:]


def _decode(codec: ModuleType, case: Case, data: Any) -> Any:
    decode = codec.decode_packets if isinstance(data, list) else codec.decode
    try:
        return decode(data, **with_tables(case.decoder_options()))
    except ValueError as error:
        raise Fault(f"{case.name}: {codec.__name__} cannot decode it: {error}") from None


def _pixels(case: Case) -> Pixels:
    return case.frame()[..., 0] if case.format == dstr.GRAY else case.frame()


def kernels_hold_no_float(kernels: Sequence[Kernel[..., Any]]) -> str:
    """Read in the LLVM code that Numba made, helpers and all, which its cache keeps."""
    for kernel in kernels:
        code = str(compile_result(kernel).library._get_module_for_linking())
        if line := re.search(r"^ +%.* (?:double|float)\b.*", code, re.MULTILINE):
            raise Fault(f"kernel {kernel.name}: Numba computes in floats: {line[0].strip()}")
    return counted(len(kernels), "kernels")
