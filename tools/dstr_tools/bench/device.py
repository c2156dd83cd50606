"""The device's costs at 320×240: compact mode at about 0.7 bits a pixel, and fixed mode at 1."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from statistics import fmean
from typing import Any

import numpy as np

import dstr
from dstr.images.pixels import Pixels
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.codecs import compact, save, setting_near
from dstr_tools.bench.on_micropython import cost
from dstr_tools.bench.result import Result
from dstr_tools.firmware.bundle import compact_encode_sizes
from dstr_tools.verify.backends import on_cpython
from dstr_tools.verify.backends.emulator import Emulator, shipped_source
from dstr_tools.verify.cases.jobs import Job

AREA, KB = 320 * 240, 1024
Trial = tuple[Pixels, dict[str, Any]]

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
        yield from _instructions(name, trials, 300)
        yield from _heap(f"{name}, grey", trials, 5, strip_rows=9)
        colour_trials = [_at_rate(pixels, transform) for pixels in colours]
        yield from _heap(f"{name}, colour", colour_trials, 8, strip_rows=17)
        yield from _speed_up(name, trials[0])
    size = sum(compact_encode_sizes().values()) / KB
    yield Result("compact: .mpy files loaded to encode, armv6m", size, "KB", at_most=24)

    fixed: list[Trial] = [(pixels, {"mode": "fixed", "bpp": 1}) for pixels in greys[:4]]
    yield from _instructions("fixed dstr", fixed, None)
    yield from _heap("fixed dstr, grey", fixed, 12)
    yield from _speed_up("fixed dstr", fixed[0])


def _at_rate(pixels: Pixels, transform: str) -> Trial:
    quality = setting_near(0.7 * AREA / 8, partial(compact(transform).encode, pixels))
    return pixels, {"transform": transform, "quality": quality}


def _beside_jpeg(name: str, trials: list[Trial]) -> Iterator[Result]:
    """The two take turns, with 20 runs each, so that drift is the same for both."""
    pairs = [(cost("encode", p, repeats=20, **o).seconds, _jpeg_without_simd(p)) for p, o in trials]
    viper, jpeg = map(fmean, zip(*pairs, strict=True))
    yield Result(f"{name}: viper encode", 1000 * viper, "ms")
    yield Result("    libjpeg-turbo without SIMD", 1000 * jpeg, "ms")
    yield Result(f"{name}: viper encode over JPEG's", viper / jpeg, "×", at_most=4)


def _jpeg_without_simd(pixels: Pixels) -> float:
    quality = setting_near(0.7 * AREA / 8, lambda q: save(pixels, "JPEG", quality=q))
    command = [sys.executable, "-c", _JPEG_TIME, str(quality)]
    environment = os.environ | {"JSIMD_FORCENONE": "1"}  # read once, when the library loads
    return float(subprocess.check_output(command, input=pixels.tobytes(), env=environment))


def _instructions(name: str, trials: list[Trial], most: int | None) -> Iterator[Result]:
    """Under the device's own drivers, which make more passes than the host's in fixed mode."""
    shape = {"width": 320, "height": 240}
    jobs = {
        "encode": [Job("encode", [p.tobytes()], shape | options) for p, options in trials],
        "decode": [Job("decode", [dstr.encode(p, **options)], {}) for p, options in trials],
    }
    for way in jobs:
        emulator = Emulator(shipped_source, count=True)
        for outcome in on_cpython.target("armv6m", emulator).run(jobs[way]):
            if isinstance(outcome, str):
                raise ValueError(f"{name}: {outcome}")
        counts = emulator.instructions.most_common()
        each = {kernel: count / (AREA * len(trials)) for kernel, count in counts}
        yield Result(f"{name}: armv6m {way}", sum(each.values()), "instr./pixel", at_most=most)
        yield from (
            Result(f"    {kernel}", n, "instr./pixel") for kernel, n in each.items() if n > 1
        )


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
