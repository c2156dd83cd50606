"""The device's costs at 320×240: compact mode at about 0.7 bits a pixel, and fixed mode at 1."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from statistics import fmean
from typing import Any

import numpy as np

from dstr.images.pixels import Pixels
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.codecs import compact, save, setting_near
from dstr_tools.bench.instructions import AREA, Trial, both_ways, from_a_camera, on_every_processor
from dstr_tools.bench.on_micropython import cost
from dstr_tools.bench.result import Result
from dstr_tools.firmware.bundle import compact_encode_sizes

KB = 1024
_OVER_JPEG = {"native": 1.8, "viper": 4}  # the most that each kind of kernel may take

_JPEG_TIME = """
import sys, numpy
from dstr_tools.bench.codecs import save, seconds
pixels = numpy.frombuffer(sys.stdin.buffer.read(), "uint8").reshape(240, 320)
print(seconds(lambda: save(pixels, "JPEG", quality=int(sys.argv[1])), 20))
"""


def run(bench: Bench) -> Iterator[Result]:
    greys, colours = bench.pictures("qvga"), bench.pictures("qvga", colour=True)
    for transform in "dstr", "dct":
        name = f"compact {transform}"
        trials = [_at_rate(pixels, transform) for pixels in greys]
        yield from _beside_jpeg(name, trials)
        if transform == "dstr":
            yield from on_every_processor(name, trials)
            yield from from_a_camera(colours)
        else:
            yield from both_ways(name, trials)
        for_the_eye = [_at_rate(pixels, transform, perceptual=True) for pixels in greys]
        yield from both_ways(f"{name}, perceptual", for_the_eye)
        yield from _heap(f"{name}, grey", trials, 5, strip_rows=9)
        colour_trials = [_at_rate(pixels, transform) for pixels in colours]
        yield from _heap(f"{name}, colour", colour_trials, 8, strip_rows=17)
        yield from _speed_up(name, trials[0])
    size = sum(compact_encode_sizes().values()) / KB
    yield Result("compact: .mpy files loaded to encode, native armv6m", size, "KB", at_most=17)

    fixed: list[Trial] = [(pixels, {"mode": "fixed", "bpp": 1}) for pixels in greys[:4]]
    subband: dict[str, dict[str, Any]] = {
        "subband": {"mode": "subband", "quality": 50},
        "lossless": {"lossless": True},
    }
    for kernels in "native", "viper":
        yield from both_ways("fixed dstr", fixed, kernels=kernels)
        for name, options in subband.items():
            yield from both_ways(name, [(p, options) for p in greys[:4]], kernels=kernels)
    yield from _heap("fixed dstr, grey", fixed, 12)
    yield from _speed_up("fixed dstr", fixed[0])


def _at_rate(pixels: Pixels, transform: str, **tuning: bool) -> Trial:
    quality = setting_near(0.7 * AREA / 8, partial(compact(transform, **tuning).encode, pixels))
    return pixels, {"transform": transform, "quality": quality, **tuning}


def _beside_jpeg(name: str, trials: list[Trial]) -> Iterator[Result]:
    """The three take turns, with 20 runs each, so that drift is the same for all."""
    turns = [
        [cost("encode", pixels, kernels, 20, **options).seconds for kernels in _OVER_JPEG]
        + [_jpeg_without_simd(pixels)]
        for pixels, options in trials
    ]
    *ours, jpeg = map(fmean, zip(*turns, strict=True))
    yield Result(f"{name}: libjpeg-turbo's encode without SIMD", 1000 * jpeg, "ms")
    for (kernels, most), seconds in zip(_OVER_JPEG.items(), ours, strict=True):
        yield Result(f"{name}: {kernels} encode", 1000 * seconds, "ms")
        yield Result(f"{name}: {kernels} encode over JPEG's", seconds / jpeg, "×", at_most=most)


def _jpeg_without_simd(pixels: Pixels) -> float:
    quality = setting_near(0.7 * AREA / 8, lambda q: save(pixels, "JPEG", quality=q))
    command = [sys.executable, "-c", _JPEG_TIME, str(quality)]
    environment = os.environ | {"JSIMD_FORCENONE": "1"}  # read once, when the library loads
    return float(subprocess.check_output(command, input=pixels.tobytes(), env=environment))


def _heap(name: str, trials: list[Trial], most: int, strip_rows: int = 0) -> Iterator[Result]:
    """The most over the pictures, and what a picture four times as tall adds.

    Any allocation takes 16 bytes or more, so under 2 a tile means that tiles allocate nothing.
    """
    for call in "encode", "decode":
        heaps = [cost(call, pixels, repeats=1, **options).heap for pixels, options in trials]
        yield Result(f"{name}: heap to {call}", max(heaps) / KB, "KB", at_most=most)
        pixels, options = trials[0]
        tall = cost(call, np.vstack([pixels] * 4, dtype=np.uint8), repeats=1, **options).heap
        extra = max(tall - heaps[0], 0) / (3 * AREA / 64)
        yield Result("    more for each further tile", extra, "bytes", at_most=2)
    if strip_rows:
        heap = max(cost("stream", pixels, repeats=1, **options).heap for pixels, options in trials)
        allowed = most + strip_rows * trials[0][0][0].size / KB
        yield Result(f"{name}: heap to stream", heap / KB, "KB", at_most=round(allowed, 2))


def _speed_up(name: str, trial: Trial) -> Iterator[Result]:
    pixels, options = trial
    for call in "encode", "decode":
        plain, viper = (cost(call, pixels, backend, **options) for backend in ("plain", "viper"))
        ratio = plain.seconds / viper.seconds
        yield Result(f"{name}: viper's speed over plain, {call}", ratio, "×", at_least=20)
