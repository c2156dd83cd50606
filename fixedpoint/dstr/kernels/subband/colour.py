"""Colour frames to planes of cells and back: exactly, or as YCbCr."""

from dstr.jit import Bytes, Int32s, Table, inline, kernel, view
from dstr.kernels.colour import double_chroma
from dstr.kernels.formats import RGB565_BE, RGB888, YUYV
from dstr.kernels.pixels import load_row, read_rgb, read_ycc, store_row, write_rgb
from dstr.kernels.subband.cells import FRACTION_BITS, ZERO
from dstr.kernels.subband.samples import to_sample


@kernel
def load_reversible(
    cells: Int32s, pixels: Table, width: int, height: int, start: int, stride: int, format: int
) -> None:
    """RGB to three planes by the reversible colour transform. RGB565 keeps its 5, 6 and 5 bits."""
    area = width * height
    packed = format >> 2
    for y in range(height):
        row = view(pixels, start + y * stride)
        for x in range(width):
            red, green, blue = read_rgb(row, x, format)
            green >>= packed * 2
            blue = (blue >> (packed * 3)) - (green >> packed)
            red = (red >> (packed * 3)) - (green >> packed)
            cell = view(cells, y * width + x)
            cell[0] = green + ((blue + red) >> 2) - (128 >> (packed * 2)) + ZERO
            cell[area] = blue + ZERO
            cell[area * 2] = red + ZERO


@kernel
def store_reversible(
    cells: Int32s, pixels: Bytes, width: int, height: int, start: int, stride: int, format: int
) -> None:
    """Undo `load_reversible`. The limits matter only to a cut or damaged stream."""
    area = width * height
    packed = format >> 2
    for y in range(height):
        row = view(pixels, start + y * stride)
        for x in range(width):
            cell = view(cells, y * width + x)
            blue = cell[area] - ZERO
            red = cell[area * 2] - ZERO
            green = cell[0] - ZERO + (128 >> (packed * 2)) - ((blue + red) >> 2)
            blue = min(max(blue + (green >> packed), 0), 255 >> (packed * 3))
            red = min(max(red + (green >> packed), 0), 255 >> (packed * 3))
            green = min(max(green, 0), 255 >> (packed * 2))
            if format & RGB565_BE:
                red = (red * 33) >> 2
                green = (green * 65) >> 4
                blue = (blue * 33) >> 2
            write_rgb(row, x, format, red, green, blue)


@kernel
def load_ycc_planes(
    cells: Int32s, pixels: Table, width: int, height: int, stride: int, format: int, halved: int
) -> None:
    """Y, Cb and Cr, one plane after another, into cells that hold 0.

    Each pixel adds its chroma to the samples whose [1 6 1] filters reach it, so no plane of full
    chroma is ever held. The filters weigh 64 in all.
    """
    columns = (width + halved) >> halved
    rows = (height + halved) >> halved
    area = columns * rows
    chroma = view(cells, width * height)
    for y in range((rows << halved) + halved):
        line = min(y, height - 1)
        row = view(pixels, line * stride)
        for x in range((columns << halved) + halved):
            column = min(x, width - 1)
            luma, cb, cr = read_ycc(row, column, format)
            cells[line * width + column] = ((luma - 128) << FRACTION_BITS) + ZERO
            weight = ((x & 1) * 5 + 1) * ((y & 1) * 5 + 1) if halved else 64
            for down in range(max(y - halved, 0) >> halved, min((y >> halved) + 1, rows)):
                for on in range(max(x - halved, 0) >> halved, min((x >> halved) + 1, columns)):
                    sample = view(chroma, down * columns + on)
                    sample[0] += cb * weight
                    sample[area] += cr * weight
    for n in range(area * 2):
        chroma[n] = ((((chroma[n] + 32) >> 6) - 128) << FRACTION_BITS) + ZERO


@inline
def narrow(source: Int32s, count: int, target: Bytes) -> None:
    for x in range(count):
        target[x] = to_sample(source[x], 128, FRACTION_BITS, 0, 255)


@kernel
def store_ycc_planes(
    cells: Int32s,
    pixels: Bytes,
    lines: Bytes,
    width: int,
    height: int,
    stride: int,
    format: int,
    halved: int,
) -> None:
    """Undo `load_ycc_planes`, into any format. `lines` is room for 5 rows of width + 1."""
    columns = (width + halved) >> halved
    area = columns * ((height + halved) >> halved)
    pitch = width + 1
    upper = view(lines, pitch * 3)
    lower = view(lines, pitch * 4)
    for y in range(height):
        narrow(view(cells, y * width), width, lines)
        for n in range(2):
            chroma = view(cells, width * height + n * area)
            full = view(lines, (n + 1) * pitch)
            if halved:
                narrow(view(chroma, (max(y - 1, 0) >> 1) * columns), columns, view(upper, 1))
                narrow(view(chroma, (y >> 1) * columns), columns, view(lower, 1))
                upper[0] = upper[1]
                lower[0] = lower[1]
                double_chroma(upper, lower, columns, full)
            else:
                narrow(view(chroma, y * width), width, full)
        row = view(pixels, y * stride)
        store_row(row, format, 0, width, lines, view(lines, pitch), view(lines, pitch * 2))


@kernel
def convert_pixels(
    source: Table,
    target: Bytes,
    lines: Bytes,
    width: int,
    start: int,
    format: int,
    target_start: int,
    target_format: int,
) -> None:
    """One row of 8-bit samples, in another format. `lines` is 3 rows of 128, a grey's chroma."""
    row = view(source, start)
    result = view(target, target_start)
    if format >= RGB888 and format < YUYV and target_format >= RGB888 and target_format < YUYV:
        for x in range(width):
            red, green, blue = read_rgb(row, x, format)
            write_rgb(result, x, target_format, red, green, blue)
    else:
        load_row(row, format, width, 0, width, lines, width)
        cb = view(lines, width)
        store_row(result, target_format, 0, width, lines, cb, view(cb, width))
