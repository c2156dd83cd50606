"""A second opinion on `perceptual`: size at an equal 3-norm of Butteraugli, against JPEG."""

import shutil
import subprocess
import warnings
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from dstr.images.pixels import Pixels
from dstr_tools.bench import size
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.result import Result

PROGRAM = "butteraugli_main"
CODECS = "DSTr", "DCT", "DSTr, perceptual", "DCT, perceptual", "DCT, perceptual, enhanced", "AVIF"


def run(bench: Bench) -> Iterator[Result]:
    if not shutil.which(PROGRAM):
        warnings.warn(f"{PROGRAM} is missing; Debian's libjxl-devtools has it", stacklevel=1)
        return
    for kind in "grey", "colour":
        pictures = bench.pictures("qvga", colour=kind == "colour")
        anchors = size.measure(size.CODECS["JPEG"], pictures, [likeness])
        for name in CODECS:
            curves = size.measure(size.CODECS[name], pictures, [likeness])
            yield Result(f"{kind}, on Butteraugli: {name}", size.bd_rate(anchors, curves, 1), "%")


def likeness(source: Pixels, decoded: Pixels) -> float:
    """The distance, negated so that more is better."""
    with TemporaryDirectory() as folder:
        paths = Path(folder, "source.ppm"), Path(folder, "decoded.ppm")
        for path, pixels in zip(paths, (source, decoded), strict=True):
            Image.fromarray(pixels).convert("RGB").save(path)
        done = subprocess.run([PROGRAM, *paths], capture_output=True, text=True, check=True)
    return -float(done.stdout.split("3-norm:")[1])
