"""Every second pixel of a row, and the ways to rebuild the others."""

import dstr
from dstr.images.pixels import Pixels
from dstr_reference.sampling import REBUILDS, rebuild, reduce
from dstr_tools.measures.metrics import psnr
from dstr_tools.studies import figures
from dstr_tools.studies.outcome import Outcome, Row

NOTE = (
    "PSNR from the kept pixels as they are, at 4 bpp, and after the DCT with zonal map II, "
    "at 1.28 bpp. The paper shows pictures, and gives no figures."
)


def run(pixels: Pixels) -> Outcome:
    rows: list[Row] = []
    shown = {}
    for sampling, ways in REBUILDS.items():
        kept = reduce(pixels, sampling)
        data = dstr.encode(
            pixels, mode="fixed", transform="dct", block=16, allocation="zonal-2", sampling=sampling
        )
        for way in ways:
            rebuilt = shown[f"{sampling}, {way}"] = rebuild(kept, pixels.shape[1], sampling, way)
            rows.append(
                {
                    "sampling": sampling,
                    "rebuild": way,
                    "uncoded": psnr(pixels, rebuilt),
                    "coded": psnr(pixels, dstr.decode(data, rebuild=way)),
                }
            )
    return Outcome(rows, figures.crops(pixels, shown, 3), NOTE)
