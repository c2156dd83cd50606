"""The figures that the papers publish, on the pictures that they use."""

from collections.abc import Iterator
from typing import Any

import dstr
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.result import Result
from dstr_tools.measures.metrics import psnr
from dstr_tools.studies.checked import laplace_rows
from dstr_tools.studies.published import recognise

# Mode, transform: the published PSNR at each rate.
LENA: dict[tuple[str, str], dict[float, float]] = {
    ("fixed", "dstr"): {0.5: 33.10, 1: 36.62, 2: 40.01},
    ("fixed", "dct"): {0.5: 33.79, 1: 36.77, 2: 40.42},
    ("fixed", "lot"): {0.5: 33.87, 1: 36.67, 2: 39.97},
    ("subband", "5/3"): {0.42: 34.18},
    ("subband", "med2"): {0.56: 34.14},
}


def run(bench: Bench) -> Iterator[Result]:
    """Other pictures have no published figures, and give no rows."""
    for pixels in bench.pictures("classic"):
        if recognise(pixels) == "lena":
            for (mode, transform), figures in LENA.items():
                for bpp, figure in figures.items():
                    options: dict[str, Any] = {"mode": mode, "transform": transform, "bpp": bpp}
                    ours = psnr(pixels, dstr.decode(dstr.encode(pixels, **options)))
                    yield Result(f"lena {mode} {transform}, {bpp} bpp", ours, "dB", at_least=figure)
        for label, ours, bound in laplace_rows(pixels):
            yield Result(f"float model: {label}", ours, "dB", at_least=bound)
