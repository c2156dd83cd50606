"""A picture that sharpens: from each block's first coefficients, and from the start of its file."""

from contextlib import suppress

import dstr
from dstr.images.pixels import Pixels
from dstr_tools.measures.metrics import psnr
from dstr_tools.studies import figures
from dstr_tools.studies.outcome import Outcome, Row

NOTE = (
    "PSNR of a progressive file at quality 90, from the first coefficients of each block in "
    "zig-zag order, and from the first part of the file. The figure is the DCT's."
)
COEFFICIENTS = (1, 3, 6, 10, 21, 64)
PERCENTAGES = (3, 6, 12, 25, 50, 100)


def run(pixels: Pixels) -> Outcome:
    rows: dict[str, Row] = {}
    shown = {}
    for transform in "dct", "dstr":
        data = dstr.encode(pixels, mode="fixed", transform=transform, quality=90, progressive=True)
        stages = {f"{k} of 64 coefficients": dstr.decode(data, keep=k) for k in COEFFICIENTS}
        for share in PERCENTAGES:
            with suppress(dstr.DecodeError):  # a part that ends inside the header
                stages[f"{share}% of the file"] = dstr.decode(data[: len(data) * share // 100])
        for stage, decoded in stages.items():
            rows.setdefault(stage, {"from": stage})[transform] = psnr(pixels, decoded)
        shown[transform] = stages
    return Outcome(list(rows.values()), figures.gallery(shown["dct"], 6), NOTE)
