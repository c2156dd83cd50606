"""The thesis's coder with one class: each transform with each quantizer, by rate."""

from itertools import product

from dstr.images.pixels import Pixels
from dstr_reference.fixed.settings import TRANSFORMS
from dstr_tools.studies import figures, published, trials
from dstr_tools.studies.outcome import Outcome, Row

NOTE = f"Blocks of 8, one class and the log-variance rule. {trials.NOTE}"
SETTINGS = {"classes": 1, "allocation": "log-variance"}


def run(pixels: Pixels) -> Outcome:
    name = published.recognise(pixels)
    rows: list[Row] = [
        {
            "transform": transform,
            "quantizer": quantizer,
            "bpp": float(bpp),
            **trials.both_ways(pixels, bpp, transform=transform, quantizer=quantizer, **SETTINGS),
            "published": published.CODING.get((name, transform, quantizer, bpp)),
        }
        for transform, quantizer, bpp in product(
            TRANSFORMS, ("uniform", "laplace", "gauss"), (1, 2, 4)
        )
    ]
    return Outcome(rows, figures.curves(rows, "bpp", trials.BARE, ["transform"], "quantizer"), NOTE)
