"""How plainly the tiles show at low rates."""

import numpy as np

from dstr.images.pixels import Pixels
from dstr_reference.fixed.settings import TRANSFORMS
from dstr_tools.studies import figures, trials
from dstr_tools.studies.outcome import Outcome, Row

NOTE = (
    "The mean step between neighbouring pixels, across the borders of 8×8 tiles and inside them. "
    "A ratio above the original's shows as blocks."
)
CODERS = [
    *(("fixed", transform) for transform in TRANSFORMS),
    ("compact", "dstr"),
    ("compact", "dct"),
]
RATES = (0.25, 0.5, 1.0)


def run(pixels: Pixels) -> Outcome:
    rows: list[Row] = [{"coder": "original", "bpp": None, "PSNR": None, **steps(pixels)}]
    shown = {}
    for mode, transform in CODERS:
        for bpp in RATES:
            decoded = trials.within(pixels, bpp, mode=mode, transform=transform)
            coder = f"{mode} {transform}"
            rows.append({"coder": coder, "bpp": bpp, "PSNR": trials.score(pixels, decoded)})
            if decoded is not None:
                rows[-1] |= steps(decoded)
                if bpp == RATES[0]:
                    shown[f"{coder}, {bpp} bpp"] = decoded
    return Outcome(rows, figures.crops(pixels, shown, 4), NOTE)


def steps(pixels: Pixels, block: int = 8) -> Row:
    total, count = np.zeros(2), np.zeros(2)  # inside, and across a border
    for plane in pixels, pixels.T:
        step = abs(np.diff(plane.astype(np.int16), axis=0)).sum(axis=1)
        crosses = np.arange(1, len(plane)) % block == 0
        total += np.bincount(crosses, step, 2)
        count += np.bincount(crosses, minlength=2) * plane.shape[1]
    with np.errstate(divide="ignore", invalid="ignore"):  # a flat picture, or a single tile
        inside, across = total / count
        return {"across": across, "inside": inside, "ratio": across / inside}
