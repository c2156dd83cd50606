"""Code a grey picture at a rate: as the product counts it, and as the papers do."""

from typing import Any

import numpy as np

import dstr
from dstr.images.pixels import Pixels
from dstr_reference.container import Header
from dstr_reference.fixed import decoder, encoder
from dstr_reference.fixed.settings import choose
from dstr_reference.options import BudgetError, Options
from dstr_reference.sampling import reduce, restore
from dstr_tools.measures.metrics import psnr
from dstr_tools.studies.outcome import Row

WHOLE = "PSNR, whole file"
BARE = "PSNR, codes alone"
NOTE = (
    "The rate counts the whole file, from dstr, or as in the papers the coefficients' codes alone, "
    "from the reference. A blank is a rate that nothing fits."
)


def within(pixels: Pixels, bpp: float, sampling: str = "full", **options: Any) -> Pixels | None:
    """The picture after a file of at most this rate, if there is one."""
    try:
        return dstr.decode(dstr.encode(pixels, bpp=bpp, sampling=sampling, **options))
    except dstr.BudgetError:
        return None


def without_side_information(
    pixels: Pixels, bpp: float, transform: str = "dstr", sampling: str = "full", **options: Any
) -> Pixels | None:
    """The picture after fixed mode, with the whole rate spent on the coefficients."""
    header = Header(pixels.shape[1], pixels.shape[0], "fixed", "grey", sampling, transform)
    kept = pixels if sampling == "full" else reduce(pixels, sampling)
    tiles, plan = encoder.analyse(kept, header, choose(Options(options)))
    try:
        plan = encoder.fit(plan, int(bpp * pixels.size / 8), encoder.code_bytes)
    except BudgetError:
        return None
    codes = encoder.quantize_tiles(tiles, plan)
    tiles = decoder.dequantize_tiles(codes, np.ones(codes.shape, bool), plan)
    kept = decoder.rebuild(tiles, plan.tiling, header, (kept.shape[0], kept.shape[1]))
    return kept if sampling == "full" else restore(kept, header, "")


def score(pixels: Pixels, decoded: Pixels | None) -> float | None:
    return None if decoded is None else psnr(pixels, decoded)


def both_ways(pixels: Pixels, bpp: float, **options: Any) -> Row:
    """Fixed mode's PSNR, with and without its side information counted."""
    return {
        WHOLE: score(pixels, within(pixels, bpp, mode="fixed", **options)),
        BARE: score(pixels, without_side_information(pixels, bpp, **options)),
    }
