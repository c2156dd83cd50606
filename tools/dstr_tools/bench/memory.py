"""A board's RAM for whole jobs: the RP2040's bundle on a 32-bit MicroPython.

A job's RAM is the least heap at which it ends, plus the machine code that it loaded, which the
unix port keeps outside its heap. That counts imports and fragmentation, and the interpreter too.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

import dstr
from dstr.images.pixels import Pixels
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.result import Result
from dstr_tools.firmware import bundle
from dstr_tools.firmware.micropython import MicroPythonError, command32, run_script
from dstr_tools.firmware.selection import DEFAULT_FEATURES, complete
from dstr_tools.verify.cases.jpeg_files import as_jpeg
from dstr_tools.verify.cases.pictures import in_format

KB = 1024

IN_RAM = 'frame = bytearray(153600)\nopen("frame", "rb").readinto(frame)\n'
GREY_IN_RAM = 'frame = bytearray(76800)\nopen("grey", "rb").readinto(frame)\n'
IN_FILE = 'frame = open("frame", "rb")\n'
GREY_IN_FILE = 'frame = open("grey", "rb")\n'
TWO_CALLS = """
data = udstr.encode(frame, 320, 240, format=udstr.{0}, max_bytes=2000)
for packet in udstr.encode_packets(frame, 320, 240, 222, format=udstr.{0}, parity=2):
    pass
"""
FROM_JPEG = """
frame = open("jpeg", "rb")
for packet in udstr.encode_packets(frame, 320, 240, 222, format=udstr.JPEG, max_packets=20):
    pass
"""
GREY_FROM_JPEG = FROM_JPEG.replace("=20", '=20, chroma="4:0:0"')
WITH_KEY = """
key = open("{0}.key", "rb").read()
data = udstr.encode(frame, 320, 240, format=udstr.{0}, max_bytes=1000, key={1})
"""
_LOADED = "\nimport sys\nprint(*sys.modules)\n"


@dataclass(frozen=True)
class Board:
    """`folder` has a bundle, and one scene as the files frame, grey, jpeg and two keys."""

    folder: Path

    def run(self, job: str, heap: int) -> str | None:
        """What the job printed, or None if it ran out of memory."""
        try:
            return run_script(
                "import udstr\n" + job, self.folder,
                command=command32(), library=self.folder, heap=str(heap), timeout=3600,
            )  # fmt: skip
        except MicroPythonError as error:
            if "MemoryError" in str(error):
                return None
            raise

    def code(self, job: str) -> int:
        """The bytes of machine code that the job loads."""
        names = str(self.run(job + _LOADED, 1024 * KB)).splitlines()[-1].split()
        kernels = (name for name in names if name.startswith(("udstr.native.", "udstr.viper.")))
        return sum((self.folder / f"{k.replace('.', '/')}.mpy").stat().st_size for k in kernels)

    def least_heap(self, job: str) -> int:
        """To half a KB."""
        too_small, enough = 0, 512 * KB
        while enough - too_small > KB // 2:
            middle = (too_small + enough) // 2
            if self.run(job, middle) is None:
                too_small = middle
            else:
                enough = middle
        return enough

    def ram(self, job: str) -> float:
        return (self.least_heap(job) + self.code(job)) / KB


@contextmanager
def board(pixels: Pixels, kernels: str = "native") -> Iterator[Board]:
    """`pixels` is 320×240 RGB."""
    with TemporaryDirectory() as scratch:
        folder, image = Path(scratch), Image.fromarray(pixels)
        features = complete([*DEFAULT_FEATURES, "key"])
        bundle.write(bundle.build(features, [kernels], "armv6m", source=False), folder)
        (folder / "frame").write_bytes(in_format(pixels, dstr.RGB565_BE).tobytes())
        (folder / "grey").write_bytes(image.convert("L").tobytes())
        (folder / "jpeg").write_bytes(as_jpeg(np.asarray(image.resize((640, 480))), "4:2:2"))
        (folder / "RGB565_BE.key").write_bytes(dstr.encode(image, max_bytes=4000))
        (folder / "GRAY.key").write_bytes(dstr.encode(image.convert("L"), max_bytes=4000))
        yield Board(folder)


def in_a_row(job: str, count: int) -> str:
    """The job, `count` times."""
    return f"for _ in range({count}):" + job.replace("\n", "\n    ")


def run(bench: Bench) -> Iterator[Result]:
    pixels = bench.pictures("qvga", colour=True)[0]
    colour, grey = TWO_CALLS.format("RGB565_BE"), TWO_CALLS.format("GRAY")
    for_the_eye = TWO_CALLS.format("RGB565_BE, perceptual=True")
    for kernels in "native", "viper":
        with board(pixels, kernels) as rp2040:
            for name, job, most in (
                ("two calls, RGB565 in RAM", IN_RAM + colour, 190),
                ("two calls, RGB565 in a file", IN_FILE + colour, 64),
                ("two calls, perceptual, RGB565 in RAM", IN_RAM + for_the_eye, 190),
                ("two calls, perceptual, RGB565 in a file", IN_FILE + for_the_eye, 64),
                ("two calls, grey in RAM", GREY_IN_RAM + grey, None),
                ("two calls, grey in a file", GREY_IN_FILE + grey, None),
                ("640×480 JPEG in a file to 20 packets", FROM_JPEG, 88),
                ("the same in grey", GREY_FROM_JPEG, None),
            ):
                target = most if kernels == "native" else None  # the RP2040's default
                yield Result(f"{kernels}: {name}", rp2040.ram(job), "KB", at_most=target)
    with board(pixels) as rp2040:
        for name, frame, format in (
            ("RGB565 in RAM", IN_RAM, "RGB565_BE"),
            ("RGB565 in a file", IN_FILE, "RGB565_BE"),
            ("grey in RAM", GREY_IN_RAM, "GRAY"),
        ):
            keyed, plain = (rp2040.ram(frame + WITH_KEY.format(format, k)) for k in ("key", None))
            yield Result(f"native: more with a key, {name}", keyed - plain, "KB", at_most=32)
        heap = rp2040.least_heap(IN_RAM + in_a_row(colour, 1)) + 4 * KB
        failed = rp2040.run(IN_RAM + in_a_row(colour, 2000), heap) is None
        yield Result("native: MemoryErrors in 2,000 pictures, 4 KB to spare", failed, at_most=0)
