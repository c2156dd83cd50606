"""Fit fixed mode's class thresholds, variances and level to one camera's pictures."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from dstr.images.pixels import Pixels
from dstr_reference.arrays import FloatArray
from dstr_reference.fixed.allocation import allocate, quality_level
from dstr_reference.fixed.classes import HIT_THRESHOLDS, classify, measure
from dstr_reference.fixed.encoder import padded_planes, scan
from dstr_reference.fixed.quantizers import MOST_BITS, levels, thresholds
from dstr_reference.fixed.settings import TRANSFORMS, Settings, choose
from dstr_reference.fixed.statistics import Statistics
from dstr_reference.fixed.trained import read_trained, write_trained
from dstr_reference.options import Options
from dstr_reference.transforms import zigzag

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLANES = ("Y", "Cb", "Cr")
MEASURES = 256
HEADER_BYTES = 18  # with a set's name


class Tally:
    """One plane's tiles and their sums of squares, by measure: no picture has to be kept."""

    def __init__(self, transform: str, settings: Settings) -> None:
        self.transform = transform
        self.settings = settings
        self.tiles = np.zeros(MEASURES, np.int64)
        self.squares = np.zeros((MEASURES, settings.block**2))

    def add(self, plane: FloatArray) -> int:
        """Returns how many tiles the plane has."""
        tiles = scan(plane, self.transform, self.settings.block)
        measures = measure(plane, tiles, self.settings)
        np.add.at(self.tiles, measures, 1)
        np.add.at(self.squares, measures, tiles**2)
        return len(tiles)

    def thresholds(self) -> list[int]:
        """By energy, each class takes an equal share of the tiles that those below it left."""
        if self.settings.classifier == "segmentation":
            return HIT_THRESHOLDS
        up_to = np.cumsum(self.tiles)
        found, taken = [MEASURES - 1] * 3, 0
        for n in range(self.settings.classes - 1):
            found[n] = int(np.searchsorted(up_to, taken + (up_to[-1] - taken) / (4 - n)))
            taken = up_to[found[n]]
        return found

    def members(self) -> list[NDArray[np.bool_]]:
        """For each class, which measures fall in it."""
        classes = classify(np.arange(MEASURES), self.thresholds())
        return [classes == n for n in range(self.settings.classes)]

    def statistics(self) -> list[Statistics]:
        """The DC spans black to white, since the next picture may be darker than any seen."""
        block = self.settings.block
        black = scan(np.zeros((block, block)), self.transform, block)[0, 0]
        groups = []
        for members in self.members():
            known = members if self.tiles[members].any() else slice(None)
            variances = self.squares[known].sum(axis=0) / self.tiles[known].sum()
            groups.append(Statistics.of_moments(black, -black, variances))
        return groups


def fit(pictures: Iterable[Pixels], **given: Any) -> tuple[str, int, bytes]:
    """A table set's transform, settings and data. `bpp` or `max_bytes` is met on average."""
    options = Options(given)
    settings = choose(options)
    if settings.zonal or settings.progressive:
        name = "allocation" if settings.zonal else "progressive"
        raise ValueError(f"{name}={given[name]!r} has nothing to train; give it to encode instead")
    transform = options.choice("transform", TRANSFORMS)
    chroma = options.choice("chroma", ("4:2:0", "4:4:4"))
    rate = dict(options.given)
    quality = options.rate(1)[0]
    options.refuse_rest("training fixed mode")

    tallies = [Tally(transform, settings) for _ in PLANES]
    code_bytes = 0  # what the budgets of all pictures leave
    for pixels in pictures:
        if pixels.dtype != np.uint8:
            raise ValueError("tables are for 8-bit pictures; 16-bit ones use subband mode")
        planes = padded_planes(pixels, "grey" if pixels.ndim == 2 else chroma, settings.block)
        counts = [tally.add(plane) for tally, plane in zip(tallies, planes, strict=False)]
        code_bytes += Options(rate).rate(pixels.shape[0] * pixels.shape[1])[1] - HEADER_BYTES
        if settings.classes > 1:
            code_bytes -= 3 + sum(-(-count // 4) for count in counts)
    if not tallies[0].tiles.any():
        raise ValueError("there are no pictures to train on")

    populations = [tally.tiles[members].sum() for tally in tallies for members in tally.members()]
    if not tallies[1].tiles.any():  # all were grey: let a colour picture's chroma pass for luma
        tallies = tallies[:1] * 3
    groups = [group for tally in tallies for group in tally.statistics()]

    def fits(level: int) -> bool:
        codings = allocate(groups, replace(settings, level=level), chroma)
        return bool(np.dot(populations, [each.bits.sum() for each in codings]) <= 8 * code_bytes)

    if not quality and not fits(255):
        raise ValueError("the budget does not cover the header and the classes; raise it")
    level = quality_level(quality, settings) if quality else bisect_left(range(255), True, key=fits)
    data = write_trained([tally.thresholds() for tally in tallies], groups)
    return transform, replace(settings, level=level).write(), data


def draw(figure: "Figure", tables: Any) -> None:
    """Each group's bits, with 4:2:0 chroma, and below them the quantizer of each length."""
    settings = Settings.read(tables.SETTINGS)
    block = settings.block
    grid = figure.add_gridspec(2, height_ratios=(3, 1))
    maps, below = (figure.add_subfigure(grid[row]) for row in (0, 1))
    panels = maps.subplots(len(PLANES), settings.classes, squeeze=False)
    codings = allocate(read_trained(tables)[1], settings, "4:2:0")
    for ((plane, number), panel), coding in zip(np.ndenumerate(panels), codings, strict=True):
        bits = coding.bits[np.argsort(zigzag(block))].reshape(block, block)
        panel.imshow(bits, cmap="Blues", vmin=0, vmax=1.5 * MOST_BITS)
        panel.set_title(f"{PLANES[plane]}, class {number}: {bits.sum()} bits", fontsize=9)
        panel.set(xticks=[], yticks=[])
        for v, u in np.argwhere(bits):
            panel.text(u, v, bits[v, u], ha="center", va="center", fontsize=64 / block)
    panel = below.subplots()
    for length in range(1, MOST_BITS + 1):
        points = levels(settings.quantizer, length)
        for values, style in (points, "C0."), (thresholds(points), "C1|"):
            panel.plot(values, np.full(len(values), length), style, markersize=4)
    panel.set(xlabel="standard deviations", ylabel="bits", xlim=0, yticks=range(1, MOST_BITS + 1))
    panel.set_title(f"The {settings.quantizer} quantizer's levels and thresholds", fontsize=9)
