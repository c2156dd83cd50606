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
from dstr.images.pixels import Pixels
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.codecs import compact, load, save, seconds, setting_near
from dstr_tools.bench.result import Result
from dstr_tools.files.picture_files import write_picture

Trial = tuple[Callable[[], bytes], Callable[[bytes], object]]  # encode, and decode its result

JPEG, WEBP = "JPEG, quality 50", "WebP, method 4"
TRANSFORMS = ("dstr", "dct")


def run(bench: Bench) -> Iterator[Result]:
    pictures = bench.pictures("kodak")
    each = [_times(_trials(pixels)) for pixels in pictures]
    times = {name: np.mean([row[name] for row in each], axis=0) for name in each[0]}
    for name, (encode, decode) in times.items():
        yield Result(f"{name}: encode", 1000 * encode, "ms")
        yield Result(f"{name}: decode", 1000 * decode, "ms")
    for transform in TRANSFORMS:
        name = f"compact {transform}"
        encode, decode = times[name] / times[WEBP]
        yield Result(f"{name}: encode speed over WebP's", 1 / encode, "×", at_least=6)
        yield Result(f"{name}: decode time over WebP's", decode, "×", at_most=1)
        name = f"fixed {transform}"
        encode, decode = times[name] / times[JPEG]
        yield Result(f"{name}: encode time over JPEG's", encode, "×", at_most=8)
        yield Result(f"{name}: decode time over JPEG's", decode, "×", at_most=5)

    sizes = {"once": pictures[0], "tenfold": np.tile(pictures[0], (2, 5))}
    scaled = _times({name: (partial(dstr.encode, p), dstr.decode) for name, p in sizes.items()})
    for way, ratio in zip(("encode", "decode"), scaled["tenfold"] / scaled["once"], strict=True):
        yield Result(f"ten times the pixels: {way} time", ratio, "×", at_most=12)
    yield from _start_up(bench.pictures("qvga")[0])


def _trials(pixels: Pixels) -> dict[str, Trial]:
    def near_one_bit(encode: Callable[[int], bytes]) -> Callable[[], bytes]:
        return partial(encode, setting_near(pixels.size / 8, encode))

    trials: dict[str, Trial] = {
        JPEG: (partial(save, pixels, "JPEG", quality=50), load),
        WEBP: (near_one_bit(lambda q: save(pixels, "WEBP", quality=q, method=4)), load),
    }
    for name in TRANSFORMS:
        fixed = partial(dstr.encode, pixels, mode="fixed", transform=name, bpp=1)
        trials[f"compact {name}"] = near_one_bit(partial(compact(name).encode, pixels)), dstr.decode
        trials[f"fixed {name}"] = fixed, dstr.decode
    return trials


def _times(trials: dict[str, Trial]) -> dict[str, Any]:
    """Seconds to encode and to decode. The codecs take turns, so that drift is the same for all."""
    rounds = [
        [
            (seconds(encode, 2), seconds(partial(decode, encode()), 2))
            for encode, decode in trials.values()
        ]
        for _ in range(4)
    ]
    return dict(zip(trials, np.min(rounds, axis=0), strict=True))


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
