"""Between a plane of cells and samples that lie a fixed number of bytes apart in a frame."""

from dstr.jit import Bytes, Int32s, Table, inline, kernel
from dstr.kernels.subband.cells import ZERO


@kernel
def load_samples(
    cells: Int32s,
    pixels: Table,
    at: int,
    width: int,
    height: int,
    start: int,
    pitch: int,
    stride: int,
    deep: int,
    centre: int,
    fraction: int,
) -> None:
    """Fill the plane at cell `at`. A `deep` sample has a second, higher byte."""
    for y in range(height):
        source = start + y * stride
        for _ in range(width):
            sample = pixels[source]
            if deep:
                sample |= pixels[source + 1] << 8
            cells[at] = ((sample - centre) << fraction) + ZERO
            at += 1
            source += pitch


@inline
def to_sample(cell: int, centre: int, fraction: int, least: int, most: int) -> int:
    sample = ((cell - ZERO + ((1 << fraction) >> 1)) >> fraction) + centre
    return min(max(sample, least), most)


@kernel
def store_samples(
    cells: Int32s,
    pixels: Bytes,
    at: int,
    width: int,
    height: int,
    start: int,
    pitch: int,
    stride: int,
    deep: int,
    least: int,
    most: int,
    fraction: int,
) -> None:
    """Round the plane at cell `at` to samples, held between `least` and `most`."""
    centre = (least + most + 1) >> 1
    for y in range(height):
        target = start + y * stride
        for _ in range(width):
            sample = to_sample(cells[at], centre, fraction, least, most)
            pixels[target] = sample & 255
            if deep:
                pixels[target + 1] = sample >> 8
            at += 1
            target += pitch
