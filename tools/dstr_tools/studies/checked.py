"""Fixed mode against the figures of an independent float model, for `dstr bench`."""

from collections.abc import Iterator

from dstr.images.pixels import Pixels
from dstr_tools.studies import published, trials

TOLERANCE_DB = 0.3  # two such models, with other rounding and borders, differ by this much


def laplace_rows(pixels: Pixels) -> Iterator[tuple[str, float, float]]:
    """(label, our PSNR, the least allowed) for Lena or Peppers, and nothing for other pictures."""
    name = published.recognise(pixels)
    for (picture, transform, classes, rule, bpp), figure in published.CHECKED.items():
        if picture == name:
            options = {"transform": transform, "classes": int(classes), "allocation": rule}
            if rule == "mse":
                decoded = trials.within(pixels, bpp, mode="fixed", **options)
            else:
                decoded = trials.without_side_information(pixels, bpp, **options)
            counted = "whole file" if rule == "mse" else "codes alone"
            label = f"{name} {transform}, classes={classes}, {rule}, {bpp} bpp, {counted}"
            yield label, trials.score(pixels, decoded) or 0, round(figure - TOLERANCE_DB, 2)
