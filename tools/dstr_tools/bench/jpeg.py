"""A camera's JPEG as input: what is lost beside libjpeg-turbo's decode, and what reading costs."""

import io
from collections.abc import Iterator

import numpy as np
from PIL import Image, ImageOps

import dstr
from dstr.core.sources.jpeg import open_jpeg
from dstr.core.sources.reader import Reader
from dstr.jit import running_kernels_on
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.result import Result
from dstr_tools.measures.metrics import psnr
from dstr_tools.verify.backends.emulator import Emulator
from dstr_tools.verify.cases.jpeg_files import LAYOUTS, as_jpeg

WIDTH, HEIGHT = 640, 480
SCALES = 1, 2, 4, 8
RATES = 0.5, 2.0  # bits a pixel of the reduced picture
COUNTED = 2  # pictures that go through the emulator


def run(bench: Bench) -> Iterator[Result]:
    images = map(Image.fromarray, bench.pictures("kodak", colour=True))
    pictures = [np.asarray(ImageOps.fit(image, (WIDTH, HEIGHT))) for image in images]
    files = {layout: [as_jpeg(pixels, layout) for pixels in pictures] for layout in LAYOUTS}
    every_file = [file for layout in LAYOUTS for file in files[layout]]
    for scale in SCALES:
        losses = [loss for file in every_file for loss in _losses(file, scale)]
        name = f"1/{scale}: loss beside Pillow's decode"
        yield Result(f"{name}, mean", float(np.mean(losses)), "dB")
        yield Result(f"{name}, worst", max(losses), "dB", at_most=0.3)

    counted = files["4:2:2"][:: max(len(pictures) // COUNTED, 1)][:COUNTED]
    yield Result("size of the JPEGs counted", float(np.mean(list(map(len, counted)))) / 1024, "KB")
    for scale in SCALES:
        for kernels in "native", "viper":
            count = np.mean([_instructions(file, scale, kernels) for file in counted])
            name = f"1/{scale}: one pass on a Cortex-M0+, {kernels}"
            yield Result(name, float(count) / (WIDTH * HEIGHT), "instructions a JPEG pixel")


def _losses(file: bytes, scale: int) -> Iterator[float]:
    size = WIDTH // scale, HEIGHT // scale
    image = Image.open(io.BytesIO(file))
    image.draft(None, size)
    theirs = np.asarray(image)
    for bpp in RATES:
        direct = dstr.encode(file, format=dstr.JPEG, size=size, bpp=bpp)
        through_pillow = dstr.encode(theirs, bpp=bpp)
        yield psnr(theirs, dstr.decode(through_pillow)) - psnr(theirs, dstr.decode(direct))


def _instructions(file: bytes, scale: int, kernels: str) -> int:
    """Those of the reader's own kernels, for 4:2:0 coding."""
    emulator = Emulator(count=True, kernels=kernels, architecture="armv6m")
    source = open_jpeg(Reader(file), WIDTH // scale, HEIGHT // scale, "4:2:0")
    source.reserve(1)
    with running_kernels_on(emulator):
        for y in range(source.height):
            source.fetch(y, y + 1)
    return sum(count for name, count in emulator.instructions.items() if "jpeg" in name)
