"""Size at equal quality: the mean of each picture's BD-rate against Pillow's baseline JPEG."""

from collections.abc import Callable, Iterator

import bjontegaard
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from dstr.images.pixels import Pixels
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.codecs import JPEG, PEERS, Codec, compact
from dstr_tools.bench.result import Result
from dstr_tools.measures.metrics import psnr
from dstr_tools.measures.perceptual import ssimulacra

Curves = NDArray[np.float64]  # [picture, setting, bits a pixel and then each metric]
Metric = Callable[[Pixels, Pixels], float]

CODECS = {
    "JPEG": JPEG,
    "DSTr": compact("dstr"),
    "DCT": compact("dct"),
    "DSTr, enhanced": compact("dstr", enhance=True),
    "DCT, enhanced": compact("dct", enhance=True),
    "DSTr, perceptual": compact("dstr", perceptual=True),
    "DCT, perceptual": compact("dct", perceptual=True),
    "DCT, perceptual, enhanced": compact("dct", enhance=True, perceptual=True),
    **PEERS,
}
TARGETS = {
    "grey": {
        "PSNR": {"DSTr": -41, "DCT": -43},
        "SSIMULACRA 2": {
            "DSTr, perceptual": -30,
            "DCT, perceptual": -39,
            "DCT, perceptual, enhanced": -42,
        },
    },
    "colour": {
        "PSNR": {"DSTr": -45, "DCT": -48},
        "SSIMULACRA 2": {
            "DSTr, perceptual": -36,
            "DCT, perceptual": -44,
            "DCT, perceptual, enhanced": -48,
        },
    },
}
PLOTTED = "JPEG", "DSTr", "DCT, enhanced", "DCT, perceptual, enhanced", "WebP", "AVIF"
METRICS = ("PSNR", "SSIMULACRA 2")


def run(bench: Bench) -> Iterator[Result]:
    figure = Figure(figsize=(11, 8), layout="constrained")
    for kind, panels in zip(TARGETS, figure.subplots(2, 2), strict=True):
        pictures = bench.pictures("qvga", colour=kind == "colour")
        curves = {
            name: measure(codec, pictures, [psnr, ssimulacra]) for name, codec in CODECS.items()
        }
        for column, (metric, panel) in enumerate(zip(METRICS, panels, strict=True), 1):
            for name, points in curves.items():
                if name in PLOTTED:
                    panel.plot(*points.mean(axis=0)[:, [0, column]].T, marker=".", label=name)
                if name != "JPEG":
                    target = TARGETS[kind][metric].get(name)
                    rate = bd_rate(curves["JPEG"], points, column)
                    yield Result(f"{kind}, on {metric}: {name}", rate, "%", at_most=target)
            panel.set(title=f"320×240, {kind}", xlabel="bits a pixel", ylabel=metric, xlim=(0, 2))
            panel.grid(alpha=0.3)
    figure.axes[1].legend()
    bench.save("rate-distortion", figure)


def measure(codec: Codec, pictures: list[Pixels], metrics: list[Metric]) -> Curves:
    def point(pixels: Pixels, setting: float) -> list[float]:
        data = codec.encode(pixels, setting)
        decoded = codec.pixels(data, pixels)
        rate = 8 * len(data) / (pixels.shape[0] * pixels.shape[1])
        return [rate, *(min(metric(pixels, decoded), 100) for metric in metrics)]

    return np.array([[point(pixels, setting) for setting in codec.settings] for pixels in pictures])


def bd_rate(anchors: Curves, tests: Curves, column: int) -> float:
    def rising(curve: Curves) -> Curves:
        """Only points that are better than all smaller files can be interpolated."""
        best_before = np.maximum.accumulate(np.r_[-np.inf, curve[:-1, column]])
        return np.asarray(curve[curve[:, column] > best_before][:, [0, column]].T)

    options = {"method": "pchip", "min_overlap": 0, "require_matching_points": False}
    pairs = zip(anchors, tests, strict=True)
    return float(
        np.mean([bjontegaard.bd_rate(*rising(a), *rising(t), **options) for a, t in pairs])
    )
