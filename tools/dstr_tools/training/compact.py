"""Fit compact mode's starting chances, and the steps that match JPEG's qualities."""

import io
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from PIL import Image

from dstr.api.table_set import TableSet
from dstr.core.options import Options
from dstr.images.pixels import Pixels
from dstr_reference.compact import contexts
from dstr_reference.compact.coder import TileWriter
from dstr_reference.compact.fitted import fitted
from dstr_reference.compact.quantizer import FINEST, UNIT, step_matrix
from dstr_reference.compact.stream import quantized_tiles
from dstr_reference.compact.transform import analyse, padded_planes, synthesise
from dstr_reference.container import Header
from dstr_tools.measures.metrics import psnr

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STEPS = (15 * UNIT, 28 * UNIT, 52 * UNIT)  # about qualities 70, 35 and 15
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
        writer = TileWriter(self.models, header.transform, self)
        for number, (tile, levels) in enumerate(quantized_tiles(pixels, header)):
            if restart and not number % PACKET_TILES:
                writer = TileWriter(self.models, header.transform, self)
            writer.write(tile, levels)

    def priors(self, earlier: Sequence[int]) -> list[int]:
        """In 256ths. A context that was never used keeps its earlier prior."""
        zeros, ones = np.transpose(self.counts)
        chance = (256 * zeros + PRIOR_WEIGHT * np.array(earlier)) / (zeros + ones + PRIOR_WEIGHT)
        return [int(prior) for prior in np.rint(chance).clip(1, 255)]


def count_bits(
    pictures: Iterable[Pixels], transform: str, chroma: str, steps: Sequence[int]
) -> Tally:
    """Code each picture at each step as a file, and at the middle one as small packets."""
    tally = Tally()
    for pixels in pictures:
        if pixels.dtype != np.uint8:
            raise ValueError("tables are for 8-bit pictures; 16-bit ones use subband mode")
        colour = "grey" if pixels.ndim == 2 else chroma
        for step, restart in *((step, False) for step in steps), (steps[len(steps) // 2], True):
            header = Header(
                pixels.shape[1], len(pixels), "compact", colour, "full", transform, step
            )
            tally.add(pixels, header, restart)
    return tally


def fit(pictures: Iterable[Pixels], **given: Any) -> tuple[str, int, bytes]:
    """A table set's transform, settings and data. With `quality`, it is fitted to that one."""
    options = Options(given)
    transform = options.choice("transform", ("dstr", "dct"))
    chroma = options.choice("chroma", ("4:2:0", "4:4:4"))
    quality = options.integer("quality", 1, 100)
    options.refuse_rest("training compact mode")
    built_in = fitted(transform)
    steps = [built_in["steps"][quality - 1]] if quality else STEPS
    tally = count_bits(pictures, transform, chroma, steps)
    return transform, 0, bytes(tally.priors(built_in["priors"]))


def fit_built_in(pictures: Iterable[Pixels], transform: str) -> dict[str, list[int]]:
    """What `dstr_reference.compact.fitted` holds. It depends on nothing fitted before."""
    seen: list[Pixels] = []

    def remembered() -> Iterable[Pixels]:
        for pixels in pictures:
            seen.append(np.asarray(Image.fromarray(pixels).convert("L")))
            yield pixels

    tally = count_bits(remembered(), transform, "4:2:0", STEPS)
    priors = tally.priors([128] * 2 * contexts.CONTEXTS)
    return {"priors": priors, "steps": quality_steps(seen, transform)}


def quality_steps(greys: Sequence[Pixels], transform: str) -> list[int]:
    """For qualities 1 to 100, the step that gives JPEG's mean PSNR. Each is finer than the last."""
    trials = np.geomspace(256 * UNIT, FINEST, 17).round()
    ours = [np.mean([_psnr(grey, int(step), transform) for grey in greys]) for step in trials]
    jpeg = [np.mean([_jpeg_psnr(grey, quality) for grey in greys]) for quality in range(1, 101)]
    steps = [int(step) for step in np.rint(np.exp(np.interp(jpeg, ours, np.log(trials))))]
    for n in reversed(range(99)):
        steps[n] = max(steps[n], steps[n + 1] * 101 // 100 + 1)
    return steps


def draw(figure: "Figure", tables: TableSet) -> None:
    """The quantizer's steps, and the set's chances beside the built-in ones."""
    panels = figure.subplot_mosaic([["steps", "luma"], ["steps", "chroma"]], width_ratios=(1, 3))
    shares = step_matrix(100 * UNIT, tables.TRANSFORM)
    panels["steps"].imshow(shares, cmap="Blues", vmin=0, vmax=200)
    panels["steps"].set(title="Quantizer steps, % of the header's", xlabel="u", ylabel="v")
    for (v, u), share in np.ndenumerate(shares):
        panels["steps"].text(u, v, f"{share:.0f}", ha="center", va="center", fontsize=7)
    built_in = np.reshape(fitted(tables.TRANSFORM)["priors"], (2, -1)) / 256
    trained = np.reshape(list(tables.DATA), (2, -1)) / 256
    for n, plane in enumerate(("luma", "chroma")):
        panels[plane].plot(built_in[n], ".", color="silver", label="built in")
        panels[plane].plot(trained[n], ".", markersize=3, label="this set")
        panels[plane].set(ylabel=f"{plane}: chance of a 0", ylim=(0, 1))
    panels["chroma"].set(xlabel="context")
    panels["luma"].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)


def _psnr(grey: Pixels, step: int, transform: str) -> float:
    steps = step_matrix(step, transform)
    plane = synthesise(
        analyse(padded_planes(grey, "grey")[0], steps, transform, True), steps, transform
    )
    return psnr(grey, np.rint(plane[: grey.shape[0], : grey.shape[1]]).clip(0, 255))


def _jpeg_psnr(grey: Pixels, quality: int) -> float:
    file = io.BytesIO()
    Image.fromarray(grey).save(file, "JPEG", quality=quality)
    return psnr(grey, np.asarray(Image.open(file)))
