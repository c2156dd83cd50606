"""The decoder's side: add a decoded difference to its prediction."""

from dstr.jit import Bytes, Table, kernel, view
from dstr.kernels.arithmetic import clip8
from dstr.kernels.colour import to_ycc
from dstr.kernels.formats import GRAY16, RGB888
from dstr.kernels.interpolation.channels import write_channels


@kernel
def add_row(
    pixels: Bytes, to: int, format: int, difference: Table, start: int, line: Table, width: int,
    depth: int, scale: int,
) -> None:  # fmt: skip
    """The two are GRAY or RGB888, and the sum is written in any format."""
    row = view(pixels, to)
    for x in range(width):
        change = view(difference, start + x * depth)
        predicted = view(line, x * depth)
        red = clip8((change[0] - 128) * scale + predicted[0])
        green = clip8((change[depth >> 1] - 128) * scale + predicted[depth >> 1])
        blue = clip8((change[depth - 1] - 128) * scale + predicted[depth - 1])
        if format <= GRAY16:
            red, green, blue = to_ycc(red, green, blue)
        write_channels(row, x, format, RGB888 if format > GRAY16 else 0, red, green, blue)
