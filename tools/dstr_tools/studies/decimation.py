"""Halve, code at four times the rate and enlarge by DSTr, against coding every pixel."""

from itertools import product

from dstr.images.pixels import Pixels
from dstr_tools.studies import figures, published, trials
from dstr_tools.studies.outcome import Outcome, Row

NOTE = (
    f"The transform is DSTr; fixed mode has four classes and the log-variance rule. {trials.NOTE}"
)
RATES = (0.05, 0.1, 0.25, 0.5, 1.0)


def run(pixels: Pixels) -> Outcome:
    name = published.recognise(pixels)
    rows: list[Row] = []
    for mode, sampling, bpp in product(("fixed", "compact"), ("full", "half"), RATES):
        rows.append({"mode": mode, "sampling": sampling, "bpp": bpp})
        if mode == "fixed":
            rows[-1] |= trials.both_ways(pixels, bpp, sampling=sampling, allocation="log-variance")
            rows[-1]["published"] = published.DECIMATION.get((name, sampling, bpp))
        else:
            decoded = trials.within(pixels, bpp, mode=mode, sampling=sampling)
            rows[-1][trials.WHOLE] = trials.score(pixels, decoded)
    return Outcome(rows, figures.curves(rows, "bpp", trials.WHOLE, ["sampling"], "mode"), NOTE)
