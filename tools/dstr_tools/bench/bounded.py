"""Coding within `max_error`, beside JPEG-LS with the same bound, and its memory."""

from collections.abc import Iterator

import numpy as np
from imagecodecs import jpegls_encode

import dstr
from dstr.images.pixels import Pixels
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.on_micropython import cost
from dstr_tools.bench.result import Result
from dstr_tools.files.picture_files import is_picture, read_picture


def run(bench: Bench) -> Iterator[Result]:
    if thermal := _measurements(bench):
        for bound in 1, 2, 5, 10:
            yield from _compare("thermal", thermal, bound)
    kodak = bench.pictures("kodak")
    for bound in 1, 2:
        yield from _compare("grey", kodak, bound)
    lepton = (thermal or kodak)[0][:120, :160]
    for call in "encode", "decode":
        heap = cost(call, lepton, repeats=1, max_error=2).heap
        yield Result(f"160×120 on MicroPython: heap to {call}", heap / 1024, "KB")


def _measurements(bench: Bench) -> list[Pixels]:
    """The 16-bit pictures of the set `thermal`, or where it has no folder, of them all."""
    folders = [f / "thermal" if (f / "thermal").is_dir() else f for f in bench.sources]
    paths = [p for f in folders for p in (sorted(f.iterdir()) if f.is_dir() else [f])]
    pictures = (read_picture(path) for path in paths if is_picture(path))
    return [picture for picture in pictures if picture.dtype == np.uint16][: bench.most]


def _compare(name: str, pictures: list[Pixels], bound: int) -> Iterator[Result]:
    files = [dstr.encode(picture, max_error=bound) for picture in pictures]
    size = sum(map(len, files))
    peer = sum(len(jpegls_encode(picture, level=bound)) for picture in pictures)
    errors = (dstr.decode(f).astype(int) - p for f, p in zip(files, pictures, strict=True))
    title = f"{name}, max_error={bound}"
    yield Result(f"{title}: size", 8 * size / sum(picture.size for picture in pictures), "bpp")
    yield Result(f"{title}: size over JPEG-LS's", size / peer, "×", at_most=1)
    yield Result(f"{title}: largest error", max(int(abs(e).max()) for e in errors), at_most=bound)
