"""Time and heap of `udstr` on the host's MicroPython, whose objects are twice a board's size."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from dstr.images.arrays import to_frame
from dstr.images.pixels import Pixels
from dstr_tools.firmware import bundle
from dstr_tools.firmware.micropython import own_architecture, run_script
from dstr_tools.firmware.selection import complete

_MEASURE = Path(__file__).with_name("board") / "measure.py"
_SETUP = """
import udstr
frame = open("frame", "rb").read()
width, height, format, options = {}
data = udstr.encode(frame, width, height, format, **options)
target = bytearray(len(frame))
strip = len(frame) // height * 8
strips = [memoryview(frame)[at : at + strip] for at in range(0, len(frame), strip)]

def encode():
    udstr.encode(frame, width, height, format, out=data, **options)
    return 0

def decode():
    udstr.decode(data, format, target)
    return 0

def stream(send):
    encoder = udstr.Encoder(width, height, send, format, **options)
    for rows in strips:
        encoder.write(rows)
    encoder.close()
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    heap: int  # bytes beyond the frame and the output


def cost(
    call: str, pixels: Pixels, backend: str = "viper", repeats: int = 5, **options: Any
) -> Cost:
    """`call` is encode, decode or stream. A stream is not timed. `backend` may be native too."""
    measure = "measure_live(stream)" if call == "stream" else f"measure({call}, {repeats})"
    microseconds, allocated = _run(measure, pixels, backend, options)
    return Cost(int(microseconds) / 1e6, int(allocated))


def _run(statements: str, pixels: Pixels, backend: str, options: dict[str, Any]) -> list[str]:
    frame = to_frame(pixels)
    setup = _SETUP.format((frame.width, frame.height, frame.format, options))
    script = _MEASURE.read_text("utf-8") + setup + statements
    with TemporaryDirectory() as folder:
        Path(folder, "frame").write_bytes(frame.pixels)
        heap = f"{16 + (len(frame.pixels) >> 17)}M"
        if backend != "native":
            return run_script(script, Path(folder), backend=backend, heap=heap).split()
        bundle.write(_native_bundle(), Path(folder))
        return run_script(script, Path(folder), library=Path(folder), heap=heap).split()


@cache
def _native_bundle() -> dict[str, bytes]:
    return bundle.build(complete(["all"]), ["native"], own_architecture(), source=False)
