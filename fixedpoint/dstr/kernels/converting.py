"""Take part of a colour row as grey, or as RGB."""

from dstr.jit import Bytes, Table, kernel, view
from dstr.kernels.colour import to_rgb
from dstr.kernels.pixels import read_ycc


@kernel
def convert_row(
    target: Bytes, to: int, source: Table, start: int, format: int, left: int, count: int, rgb: int
) -> None:
    """`count` pixels from column `left` of the row at byte `start`, as GRAY or as RGB888."""
    row = view(source, start)
    for x in range(left, left + count):
        luma, cb, cr = read_ycc(row, x, format)
        if rgb:
            red, green, blue = to_rgb(luma, cb, cr)
            target[to] = red
            target[to + 1] = green
            target[to + 2] = blue
            to += 3
        else:
            target[to] = luma
            to += 1
