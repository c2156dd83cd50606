"""Time on the host, for grey pictures at about 1 bit a pixel."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import dstr
from dstr.arrays import Pixels
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.codecs import load, save, seconds, setting_near
from dstr_tools.bench.result import Result
from dstr_tools.picture_files import write_picture

Encoder = Callable[[Pixels, int], bytes]


def run(bench: Bench) -> Iterator[Result]:
    pictures = bench.pictures("kodak")
    jpeg = _times(pictures, lambda p, _: save(p, "JPEG", quality=50), load, search=False)
    webp = _times(pictures, lambda p, q: save(p, "WEBP", quality=q, method=4), load)
    yield from _milliseconds("JPEG, quality 50", jpeg)
    yield from _milliseconds("WebP, method 4", webp)
    for transform in "dstr", "dct":
        name = f"compact {transform}"
        ours = _times(pictures, partial(_compact, transform), dstr.decode)
        yield from _milliseconds(name, ours)
        yield Result(f"{name}: encode speed over WebP's", webp[0] / ours[0], "×", at_least=6)
        yield Result(f"{name}: decode time over WebP's", ours[1] / webp[1], "×", at_most=1)
        name = f"fixed {transform}"
        ours = _times(pictures, partial(_fixed, transform), dstr.decode, search=False)
        yield from _milliseconds(name, ours)
        yield Result(f"{name}: encode time over JPEG's", ours[0] / jpeg[0], "×", at_most=8)
        yield Result(f"{name}: decode time over JPEG's", ours[1] / jpeg[1], "×", at_most=5)

    once, tenfold = (
        _times([p], partial(_compact, "dstr"), dstr.decode, search=False)
        for p in (pictures[0], np.tile(pictures[0], (2, 5)).astype(np.uint8))
    )
    for way, ratio in zip(("encode", "decode"), tenfold / once, strict=True):
        yield Result(f"ten times the pixels: {way} time", ratio, "×", at_most=12)
    yield from _start_up(bench.pictures("qvga")[0])


def _compact(transform: str, pixels: Pixels, quality: int) -> bytes:
    return dstr.encode(pixels, transform=transform, quality=quality)


def _fixed(transform: str, pixels: Pixels, _: int) -> bytes:
    return dstr.encode(pixels, mode="fixed", transform=transform, bpp=1)


def _times(
    pictures: list[Pixels], encode: Encoder, decode: Callable[[bytes], object], search: bool = True
) -> Any:
    """Mean seconds to encode and to decode: at the quality nearest 1 bpp, or else at 50."""
    rows = []
    for pixels in pictures:
        quality = setting_near(pixels.size / 8, partial(encode, pixels)) if search else 50
        work = partial(encode, pixels, quality)
        rows.append((seconds(work), seconds(partial(decode, work()))))
    return np.mean(rows, axis=0)


def _milliseconds(name: str, times: Any) -> Iterator[Result]:
    yield Result(f"{name}: encode", 1000 * times[0], "ms")
    yield Result(f"{name}: decode", 1000 * times[1], "ms")


def _start_up(pixels: Pixels) -> Iterator[Result]:
    def wall_time(*arguments: str | Path) -> float:
        times = []
        for _ in range(6):
            start = time.perf_counter()
            subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
            times.append(time.perf_counter() - start)
        return min(times)

    numba = wall_time("-c", "import numba")
    yield Result("python -c 'import numba'", numba, "s")
    with TemporaryDirectory() as folder:
        source, target = Path(folder, "in.png"), Path(folder, "out.dstr")
        write_picture(source, pixels)
        for mode in "compact", "fixed":
            ours = wall_time("-m", "dstr_tools", "encode", source, target, "--mode", mode)
            yield Result(f"dstr encode, {mode}, 320×240, over that", ours / numba, "×", at_most=3)
