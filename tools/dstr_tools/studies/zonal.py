"""The sampling paper's two maps of bits, which need no statistics of the picture."""

from itertools import product
from typing import Any

import dstr
from dstr.images.pixels import Pixels
from dstr_tools.measures.metrics import psnr
from dstr_tools.studies import figures, trials
from dstr_tools.studies.outcome import Outcome, Row

NOTE = (
    "Blocks of 16. `bpp` counts the whole file, and `map's bpp` is the paper's rate. "
    "`MSE rule` is the PSNR that a file of the same size has with bits allocated for the picture."
)
MAP_RATES = {"zonal-1": 1.6875, "zonal-2": 2.5625}


def run(pixels: Pixels) -> Outcome:
    rows: list[Row] = []
    shown = {}
    for sampling, transform, zones in product(("full", "zigzag"), ("hadamard", "dct"), MAP_RATES):
        options: dict[str, Any] = {"mode": "fixed", "block": 16}
        options |= {"transform": transform, "sampling": sampling}
        data = dstr.encode(pixels, allocation=zones, **options)
        decoded = shown[f"{transform}, {zones}, {sampling}"] = dstr.decode(data)
        try:
            adapted = dstr.decode(dstr.encode(pixels, max_bytes=len(data), **options))
        except dstr.BudgetError:
            adapted = None
        rows.append(
            {
                "sampling": sampling,
                "transform": transform,
                "map": zones,
                "map's bpp": MAP_RATES[zones] / (1 if sampling == "full" else 2),
                "bpp": 8 * len(data) / pixels.size,
                "PSNR": psnr(pixels, decoded),
                "MSE rule": trials.score(pixels, adapted),
            }
        )
    return Outcome(rows, figures.crops(pixels, shown, 3), NOTE)
