"""Fit compact mode's starting chances, and the steps that match JPEG's qualities."""

import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from PIL import Image

from dstr.api.table_set import TableSet
from dstr.core.options import Options
from dstr.images.pixels import Pixels
from dstr_reference.arrays import FloatArray
from dstr_reference.compact import contexts
from dstr_reference.compact.coder import TileWriter
from dstr_reference.compact.fitted import fitted
from dstr_reference.compact.quantizer import FINEST, UNIT, step_matrix
from dstr_reference.compact.stream import quantized_planes, quantized_tiles, rebuilt_pixels
from dstr_reference.container import PERCEPTUAL, Header
from dstr_tools.measures.metrics import psnr

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# About qualities 70, 35 and 15: plain, then perceptual.
STEPS = (15 * UNIT, 28 * UNIT, 52 * UNIT), (9 * UNIT, 17 * UNIT, 34 * UNIT)
MIDDLE = 240  # pixels a side: enough for all six of SSIMULACRA 2's scales
PACKET_TILES = 23  # a small packet's worth, and prime, so that restarts fall on every slot
PRIOR_WEIGHT = 8  # an earlier prior counts as this many bits seen


class Tally:
    """Stands in for the range coder, and counts each context's zeros and ones."""

    def __init__(self) -> None:
        # A model is here the list of its contexts' numbers, which is where their counts are.
        self.models = np.arange(2 * contexts.CONTEXTS).reshape(2, -1).tolist()
        self.counts = [[0, 0] for _ in range(2 * contexts.CONTEXTS)]

    def bit(self, model: list[int], context: int, bit: int, rate: int) -> None:
        self.counts[model[context]][bit] += 1

    def raw(self, value: int, count: int) -> None:
        """Bits at even odds teach nothing."""

    def add(self, pixels: Pixels, header: Header, restart: bool) -> None:
        writer = TileWriter(self.models, header, self)
        for number, (tile, levels) in enumerate(quantized_tiles(pixels, header)):
            if restart and not number % PACKET_TILES:
                writer = TileWriter(self.models, header, self)
            writer.write(tile, levels)

    def priors(self, earlier: Sequence[int]) -> list[int]:
        """In 256ths. A context that was never used keeps its earlier prior."""
        zeros, ones = np.transpose(self.counts)
        chance = (256 * zeros + PRIOR_WEIGHT * np.array(earlier)) / (zeros + ones + PRIOR_WEIGHT)
        return [int(prior) for prior in np.rint(chance).clip(1, 255)]


def count_bits(pictures: Iterable[Pixels], like: Header, steps: Sequence[int]) -> Tally:
    """Code each picture at each step as a file, and at the middle one as small packets."""
    tally = Tally()
    for pixels in pictures:
        if pixels.dtype != np.uint8:
            raise ValueError("tables are for 8-bit pictures; 16-bit ones use subband mode")
        for step, restart in *((step, False) for step in steps), (steps[len(steps) // 2], True):
            tally.add(pixels, _header_for(pixels, like, step), restart)
    return tally


def fit(pictures: Iterable[Pixels], **given: Any) -> tuple[str, int, bytes]:
    """A table set's transform, settings and data. With `quality`, it is fitted to that one."""
    options = Options(given)
    perceptual = options.flag("perceptual")
    transform = options.choice("transform", ("dct", "dstr") if perceptual else ("dstr", "dct"))
    like = _coding(transform, perceptual, options.choice("chroma", ("4:2:0", "4:4:4")))
    quality = options.integer("quality", 1, 100)
    options.refuse_rest("training compact mode")
    built_in = fitted(transform, perceptual)
    steps = [built_in["steps"][quality - 1]] if quality else STEPS[perceptual]
    tally = count_bits(pictures, like, steps)
    return transform, like.features, bytes(tally.priors(built_in["priors"]))


def fit_built_in(
    pictures: Iterable[Pixels], transform: str, perceptual: bool
) -> dict[str, list[int]]:
    """What `dstr_reference.compact.fitted` holds. It depends on nothing fitted before."""
    seen: list[Pixels] = []

    def remembered() -> Iterable[Pixels]:
        for pixels in pictures:
            seen.append(pixels)
            yield pixels

    like = _coding(transform, perceptual)
    priors = count_bits(remembered(), like, STEPS[perceptual]).priors([128] * 2 * contexts.CONTEXTS)
    return {"priors": priors, "steps": (steps_by_eye if perceptual else steps_by_psnr)(seen, like)}


def steps_by_psnr(pictures: Sequence[Pixels], like: Header) -> list[int]:
    """For qualities 1 to 100, the step that gives JPEG's mean PSNR in grey."""
    trials = np.geomspace(256 * UNIT, FINEST, 17).round()
    return _matching_steps(list(map(_grey, pictures)), like, psnr, trials, range(1, 101))


def steps_by_eye(pictures: Sequence[Pixels], like: Header) -> list[int]:
    """The same by SSIMULACRA 2, which is slow: on the pictures' middles, every other one grey."""
    from dstr_tools.measures.perceptual import ssimulacra

    middles = [_middle(each if n % 2 else _grey(each)) for n, each in enumerate(pictures)]
    trials = np.geomspace(256 * UNIT, FINEST, 11).round()
    qualities = 1, 4, 7, 10, 15, 22, 33, 50, 65, 75, 85, 92, 96, 100
    return _matching_steps(middles, like, ssimulacra, trials, qualities)


def _matching_steps(
    pictures: Sequence[Pixels],
    like: Header,
    metric: Callable[[Pixels, Pixels], float],
    trials: FloatArray,
    qualities: Sequence[int],
) -> list[int]:
    """Each is finer than the last."""
    ours = [np.mean([metric(p, _coded(p, like, int(step))) for p in pictures]) for step in trials]
    jpeg = [np.mean([metric(p, _jpeg(p, quality)) for p in pictures]) for quality in qualities]
    logarithms = np.interp(range(1, 101), qualities, np.interp(jpeg, ours, np.log(trials)))
    steps = [int(step) for step in np.rint(np.exp(logarithms))]
    for n in reversed(range(99)):
        steps[n] = max(steps[n], steps[n + 1] * 101 // 100 + 1)
    return steps


def draw(figure: "Figure", tables: TableSet) -> None:
    """The quantizer's steps, and the set's chances beside the built-in ones."""
    panels = figure.subplot_mosaic([["steps", "luma"], ["steps", "chroma"]], width_ratios=(1, 3))
    coding = tables.TRANSFORM, bool(tables.SETTINGS & PERCEPTUAL)
    shares = step_matrix(replace(_coding(*coding), settings=100 * UNIT))
    panels["steps"].imshow(shares, cmap="Blues", vmin=0, vmax=2 * shares.max())
    panels["steps"].set(title="Quantizer steps, % of the header's", xlabel="u", ylabel="v")
    for (v, u), share in np.ndenumerate(shares):
        panels["steps"].text(u, v, f"{share:.0f}", ha="center", va="center", fontsize=7)
    built_in = np.reshape(fitted(*coding)["priors"], (2, -1)) / 256
    trained = np.reshape(list(tables.DATA), (2, -1)) / 256
    for n, plane in enumerate(("luma", "chroma")):
        panels[plane].plot(built_in[n], ".", color="silver", label="built in")
        panels[plane].plot(trained[n], ".", markersize=3, label="this set")
        panels[plane].set(ylabel=f"{plane}: chance of a 0", ylim=(0, 1))
    panels["chroma"].set(xlabel="context")
    panels["luma"].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)


def _coding(transform: str, perceptual: bool, chroma: str = "4:2:0") -> Header:
    """A header that still lacks its picture and its step."""
    return Header(1, 1, "compact", chroma, "full", transform, features=PERCEPTUAL * perceptual)


def _header_for(pixels: Pixels, like: Header, step: int) -> Header:
    colour = "grey" if pixels.ndim == 2 else like.colour
    return replace(like, width=pixels.shape[1], height=len(pixels), colour=colour, settings=step)


def _grey(pixels: Pixels) -> Pixels:
    return np.asarray(Image.fromarray(pixels).convert("L"))


def _middle(pixels: Pixels) -> Pixels:
    top, left = (max(side - MIDDLE, 0) // 2 for side in pixels.shape[:2])
    return pixels[top : top + MIDDLE, left : left + MIDDLE]


def _coded(pixels: Pixels, like: Header, step: int) -> Pixels:
    header = _header_for(pixels, like, step)
    return rebuilt_pixels(quantized_planes(pixels, header), header, pixels.shape[:2])


def _jpeg(pixels: Pixels, quality: int) -> Pixels:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "JPEG", quality=quality)
    return np.asarray(Image.open(file))
