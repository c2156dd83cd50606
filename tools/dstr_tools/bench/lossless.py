"""Lossless coding of grey pictures, beside optimised PNG and lossless JPEG 2000."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import dstr
from dstr.images.pixels import Pixels
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.codecs import save, seconds
from dstr_tools.bench.result import Result

ENCODERS: dict[str, Callable[[Pixels], bytes]] = {
    "dstr": partial(dstr.encode, lossless=True),
    "PNG": partial(save, format="PNG", optimize=True),
    "JPEG 2000": partial(save, format="JPEG2000", no_jp2=True),
}


def run(bench: Bench) -> Iterator[Result]:
    pictures = bench.pictures("kodak")
    rates, times = {}, {}
    for name, encode in ENCODERS.items():
        rates[name] = 8 * sum(len(encode(p)) for p in pictures) / sum(p.size for p in pictures)
        times[name] = float(np.mean([seconds(partial(encode, p), 2) for p in pictures]))
        yield Result(f"{name}: size", rates[name], "bpp")
        yield Result(f"{name}: encode", 1000 * times[name], "ms")
    for peer, allowed in ("PNG", 1), ("JPEG 2000", 1.02):
        yield Result(f"size over {peer}'s", rates["dstr"] / rates[peer], "×", at_most=allowed)
        yield Result(f"encode time over {peer}'s", times["dstr"] / times[peer], "×", at_most=1)
