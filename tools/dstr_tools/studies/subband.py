"""The subband coder at three levels, by filter bank and rate."""

from itertools import product

from dstr.images.pixels import Pixels
from dstr_reference.subband.banks import BANKS
from dstr_tools.studies import figures, published, trials
from dstr_tools.studies.outcome import Outcome, Row

NOTE = (
    "PSNR with the whole file counted, without and with the perceptual weights. "
    "The paper has the weights, and counts the entropy of the indices."
)


def run(pixels: Pixels) -> Outcome:
    name = published.recognise(pixels)
    rows: list[Row] = []
    for bank, bpp in product(BANKS, (0.25, 0.42, 0.56, 1.0, 2.0)):
        rows.append({"bank": bank, "bpp": bpp})
        for column, weighted in ("PSNR", False), ("perceptual", True):
            decoded = trials.within(
                pixels, bpp, mode="subband", transform=bank, levels=3, perceptual=weighted
            )
            rows[-1][column] = trials.score(pixels, decoded)
        rows[-1]["published"] = published.SUBBAND.get((name, bank, bpp))
    return Outcome(rows, figures.curves(rows, "bpp", "PSNR", ["bank"]), NOTE)
