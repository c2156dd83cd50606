"""Take part of a colour row in another format."""

from dstr.jit import Bytes, Table, kernel, view
from dstr.kernels.colour import to_rgb, to_ycc
from dstr.kernels.formats import GRAY, RGB888, YUYV
from dstr.kernels.interpolation.channels import read_channels


@kernel
def convert_row(
    target: Bytes,
    to: int,
    wanted: int,
    source: Table,
    start: int,
    format: int,
    left: int,
    count: int,
) -> None:
    """`count` pixels from column `left` of the row at byte `start`, as GRAY, RGB888 or YUYV."""
    row = view(source, start)
    for x in range(count):
        first, second, third = read_channels(row, left + x, format)
        if wanted == RGB888:
            if format >= YUYV:
                first, second, third = to_rgb(first, second, third)
            target[to + x * 3] = first
            target[to + x * 3 + 1] = second
            target[to + x * 3 + 2] = third
        else:
            if format < YUYV:
                first, second, third = to_ycc(first, second, third)
            if wanted == GRAY:
                target[to + x] = first
            else:
                pair = view(target, to + (x >> 1) * 4)
                pair[(x & 1) * 2] = first
                pair[1] = (pair[1] + second + 1) >> 1 if x & 1 else second
                pair[3] = (pair[3] + third + 1) >> 1 if x & 1 else third
