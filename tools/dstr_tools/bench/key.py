"""What a key saves: a keyed file's size over that of a file of its own at the same PSNR."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

import dstr
from dstr.images.pixels import Pixels
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.result import Result
from dstr_tools.measures.metrics import psnr

SCENES = {"trap": 0.40, "yard": 0.36}
CODINGS: dict[str, dict[str, Any]] = {
    "dstr": {"transform": "dstr"},
    "dct": {"transform": "dct"},
    "perceptual": {"perceptual": True},
}
QUALITIES = (10, 20, 30, 40, 50, 60, 70, 80, 90)


def run(bench: Bench) -> Iterator[Result]:
    for colour, (title, coding) in product((False, True), CODINGS.items()):
        name = f"{'colour' if colour else 'grey'} {title}"
        for scene, most in SCENES.items():
            first, *later = bench.pictures(f"still/{scene}", colour)
            key = dstr.encode(first, **coding)
            for kind, frames, limit in (
                ("later frames", later, most),
                ("darker and shifted", [_drifted(frame) for frame in later], 0.55),
            ):
                if frames := [frame for frame in frames if frame.shape == first.shape]:
                    shares = [_share(frame, key, 0, **coding) for frame in frames]
                    yield Result(f"{name}, {scene}: {kind}", float(np.mean(shares)), at_most=limit)
            noisy = (
                (first + np.random.default_rng(0).normal(0, 2, first.shape)).round().clip(0, 255)
            )
            size = len(dstr.encode(noisy.astype(np.uint8), key=key, **coding))
            yield Result(
                f"{name}, {scene}: noise, of the key", 100 * size / len(key), "%", at_most=8
            )
        shares = []
        for pixels in bench.pictures("qvga", colour):
            preview = dstr.encode(pixels, quality=20, **coding)
            shares.append(_share(pixels, preview, len(preview), quality=70, **coding))
        yield Result(f"{name}: quality 20, refined to 70", float(np.mean(shares)), at_most=1.15)


def _drifted(frame: Pixels) -> Pixels:
    """10% darker, and 2 pixels further right and down."""
    rows, columns = (np.arange(length) - 2 for length in frame.shape[:2])
    moved = frame.take(rows, 0, mode="clip").take(columns, 1, mode="clip")
    return np.asarray(np.rint(0.9 * moved), np.uint8)


def _share(frame: Pixels, key: bytes, spent: int, **options: Any) -> float:
    data = dstr.encode(frame, key=key, **options)
    options.pop("quality", None)
    files = [dstr.encode(frame, quality=quality, **options) for quality in QUALITIES]
    curve = [psnr(frame, dstr.decode(file)) for file in files], np.log([len(f) for f in files])
    alone = np.exp(np.interp(psnr(frame, dstr.decode(data, key=key)), *curve))
    return float((spent + len(data)) / alone)
