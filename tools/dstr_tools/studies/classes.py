"""Blocks in four classes: by energy as in the thesis, and by segmentation as in its own paper."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from dstr.images.pixels import Pixels
from dstr_tools.measures.metrics import psnr
from dstr_tools.studies import figures, published, trials
from dstr_tools.studies.outcome import Outcome, Row

NOTE = (
    f"Blocks of 8 and the log-variance rule. {trials.NOTE} "
    "`MSE rule` is the default allocation, with the whole file counted. "
    "The segmentation paper gives SNR, which is turned into PSNR here."
)


def run(pixels: Pixels) -> Outcome:
    rows = list(_rows(pixels))
    figure = figures.curves(rows, "bpp", trials.BARE, ["transform", "classes"], "quantizer")
    return Outcome(rows, figure, NOTE)


def _rows(pixels: Pixels) -> Iterator[Row]:
    name = published.recognise(pixels)
    for transform, bpp in product(("dstr", "dct", "lot"), (0.5, 1, 2)):
        figure = published.ENERGY_CLASSES.get((name, transform, bpp))
        yield _row(pixels, transform, "laplace", "energy", bpp, figure)
    peak_over_signal = psnr(pixels, 0)
    for classifier, bpp in product(("none", "energy", "segmentation"), (0.5, 1, 2, 3, 4, 5)):
        snr = published.SEGMENTATION_SNR.get((name, classifier, bpp))
        yield _row(pixels, "dct", "uniform", classifier, bpp, snr and snr + peak_over_signal)


def _row(
    pixels: Pixels, transform: str, quantizer: str, classes: str, bpp: float, figure: float | None
) -> Row:
    options: dict[str, Any] = {"transform": transform, "quantizer": quantizer}
    options |= {"classes": 1} if classes == "none" else {"classifier": classes}
    return {
        "transform": transform,
        "quantizer": quantizer,
        "classes": classes,
        "bpp": float(bpp),
        "MSE rule": trials.score(pixels, trials.within(pixels, bpp, mode="fixed", **options)),
        **trials.both_ways(pixels, bpp, allocation="log-variance", **options),
        "published": figure,
    }
