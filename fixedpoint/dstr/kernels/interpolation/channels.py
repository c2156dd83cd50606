"""A pixel as three channels in its frame's own colours: grey thrice, RGB or YCbCr."""

from dstr.jit import Bytes, Table, inline, view
from dstr.kernels.colour import to_rgb, to_ycc
from dstr.kernels.formats import GRAY, GRAY16, UYVY, YUYV
from dstr.kernels.pixels import read_rgb, read_ycc, write_rgb


@inline
def channel_count(format: int) -> int:
    return 3 if format > GRAY16 else 1


@inline
def peak_of(format: int) -> int:
    return 0xFFFF if format == GRAY16 else 255


@inline
def read_channels(row: Table, x: int, format: int) -> tuple[int, int, int]:
    if format <= GRAY16:
        first = row[x * 2] | (row[x * 2 + 1] << 8) if format else row[x]
        second = first
        third = first
    elif format < YUYV:
        first, second, third = read_rgb(row, x, format)
    elif format == YUYV:  # constant formats leave the conversion from RGB out of the device's code
        first, second, third = read_ycc(row, x, YUYV)
    else:
        first, second, third = read_ycc(row, x, UYVY)
    return first, second, third


@inline
def write_channels(
    row: Bytes, x: int, format: int, source_format: int, first: int, second: int, third: int
) -> None:
    """Store what was read from `source_format`. Only a grey can go into a grey.

    In YUYV and UYVY a pair shares its chroma, so write the even pixel before the odd one.
    """
    if format == GRAY:
        row[x] = first
    elif format == GRAY16:
        row[x * 2] = first & 255
        row[x * 2 + 1] = first >> 8 if source_format else first  # 8 bits, times 257
    elif format < YUYV:
        if source_format >= YUYV:
            first, second, third = to_rgb(first, second, third)
        write_rgb(row, x, format, first, second, third)
    else:
        if source_format < YUYV:
            first, second, third = to_ycc(first, second, third)
        swap = format & 1
        row[x * 2 + swap] = first
        pair = view(row, ((x >> 1) << 2) + 1 - swap)
        if x & 1:
            second = (pair[0] + second + 1) >> 1
            third = (pair[2] + third + 1) >> 1
        pair[0] = second
        pair[2] = third
