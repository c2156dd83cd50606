"""How well each filter bank packs the picture's energy, over one to four levels."""

from itertools import product

from dstr.images.pixels import Pixels
from dstr_reference.subband.banks import BANKS, EXTENSIONS, TAPS
from dstr_reference.subband.compaction import compaction_gain, katto_yasuda_gain
from dstr_tools.studies import figures, published
from dstr_tools.studies.outcome import Outcome, Row

NOTE = (
    "The gain is the arithmetic mean of the bands' variances over their geometric mean. Katto and "
    "Yasuda's needs a linear bank. A blank is also a level for which the picture is too small."
)
LINEAR = (*TAPS, "med2")


def run(pixels: Pixels) -> Outcome:
    name = published.recognise(pixels)
    rows: list[Row] = []
    for bank in BANKS:
        for extension, levels in product(EXTENSIONS if bank in TAPS else [""], (1, 2, 3, 4)):
            case = pixels, bank, levels, extension or "symmetric"
            fits = min(pixels.shape) >= 2 ** (levels + 1)
            rows.append(
                {
                    "bank": bank,
                    "extension": extension,
                    "levels": levels,
                    "gain": compaction_gain(*case) if fits else None,
                    "published": published.COMPACTION.get((name, bank, *extension.split(), levels)),
                    "Katto-Yasuda": katto_yasuda_gain(*case) if fits and bank in LINEAR else None,
                }
            )
    return Outcome(rows, figures.curves(rows, "levels", "gain", ["bank", "extension"]), NOTE)
