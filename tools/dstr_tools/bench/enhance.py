"""What `enhance=True` gains, what it costs, and the most harm that it does."""

import tracemalloc
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from PIL import Image

import dstr
from dstr.images.pixels import Pixels
from dstr_tools.bench import packets, size
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.codecs import JPEG, compact, seconds
from dstr_tools.bench.result import Result
from dstr_tools.bench.unusual import unusual_pictures
from dstr_tools.measures.metrics import psnr

TRANSFORMS = {"DSTr": "dstr", "DCT": "dct"}
TARGETS = {"grey": {"DSTr": -48, "DCT": -51}, "colour": {"DSTr": -53, "DCT": -56}}
QUALITIES = 1, 10, 25, 50, 75, 90, 100
LOSS, LOSS_TRIALS = 0.1, 4
MOST_HARM = 0.1  # dB


def run(bench: Bench) -> Iterator[Result]:
    for kind, targets in TARGETS.items():
        pictures = bench.pictures("qvga", colour=kind == "colour")
        anchors = size.measure(JPEG, pictures, [psnr])
        for name, transform in TRANSFORMS.items():
            curves = size.measure(compact(transform, enhance=True), pictures, [psnr])
            rate = size.bd_rate(anchors, curves, 1)
            yield Result(f"{kind}, on PSNR against JPEG: {name}", rate, "%", at_most=targets[name])
    yield from with_loss(bench.pictures("qvga"))

    photograph = bench.pictures("qvga", colour=True)[0]
    for name, pixels in unusual_pictures(photograph).items():
        least = min(gain(*coding) for coding in codings(pixels))
        yield Result(f"least gain: {name}", least, "dB", at_least=-MOST_HARM)
    yield from costs(photograph)


def with_loss(pictures: list[Pixels]) -> Iterator[Result]:
    """At about 0.5 bits a pixel, as in the suite `packets`."""
    for name, transform in TRANSFORMS.items():
        rated = [(pixels, packets.quality_near(pixels, transform)) for pixels in pictures]
        plain, enhanced = (
            packets.mean_psnr(
                [packets.as_packets(p, enhance, quality=q, transform=transform) for p, q in rated],
                LOSS,
                LOSS_TRIALS,
            )
            for enhance in (False, True)
        )
        yield Result(f"{LOSS:.0%} of packets lost, plain: {name}", plain, "dB")
        yield Result(
            f"{LOSS:.0%} of packets lost, gain: {name}", enhanced - plain, "dB", at_least=0.3
        )


def codings(pixels: Pixels) -> Iterator[tuple[Pixels, dict[str, Any]]]:
    """Every quality, transform and tuning. The kinds of colour and of sampling take turns."""
    grey = np.asarray(Image.fromarray(pixels).convert("L"))
    kinds: list[tuple[Pixels, dict[str, Any]]] = [
        (grey, {}),
        (pixels, {}),
        (pixels, {"chroma": "4:4:4"}),
        (grey, {}),
        (pixels, {"sampling": "half"}),
    ]
    settings = product(QUALITIES, TRANSFORMS.values(), (False, True))
    for n, (quality, transform, perceptual) in enumerate(settings):
        source, options = kinds[n % len(kinds)]
        yield (
            source,
            options | {"quality": quality, "transform": transform, "perceptual": perceptual},
        )


def gain(pixels: Pixels, options: dict[str, Any]) -> float:
    """In dB. If plain decoding is exact, any change is an endless loss."""
    data = dstr.encode(pixels, **options)
    plain, enhanced = (psnr(pixels, dstr.decode(data, enhance=on)) for on in (False, True))
    return 0 if plain == enhanced else enhanced - plain


def costs(photograph: Pixels) -> Iterator[Result]:
    time = seconds(partial(dstr.decode, dstr.encode(photograph), enhance=True))
    yield Result("decoding 320×240 in colour", time, "s", at_most=0.25)
    data = dstr.encode(np.tile(photograph, (13, 13, 1))[:3000, :4000])
    more = _peak_bytes(data, enhance=True) - _peak_bytes(data, enhance=False)
    yield Result("12 megapixels in colour: memory over plain", more / 1e6, "MB", at_most=150)


def _peak_bytes(data: bytes, enhance: bool) -> int:
    tracemalloc.start()
    try:
        dstr.decode(data, enhance=enhance)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
