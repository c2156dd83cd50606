"""Read and write the pixels of a frame, in any camera format."""

from dstr.jit import Bytes, Table, inline, view
from dstr.kernels.colour import to_rgb, to_ycc
from dstr.kernels.formats import GRAY, GRAY16, RGB565_BE, YUYV


@inline
def read_rgb(row: Table, x: int, format: int) -> tuple[int, int, int]:
    """Pixel x of a row in one of the four RGB formats."""
    swap = format & 1
    if format & RGB565_BE:
        word = (row[x * 2 + swap] << 8) | row[x * 2 + 1 - swap]
        # Times 33 / 4 or 65 / 16 repeats the top bits below, so that full scale is 255.
        red = ((word >> 11) * 33) >> 2
        green = (((word >> 5) & 63) * 65) >> 4
        blue = ((word & 31) * 33) >> 2
    else:
        pixel = view(row, x * 3)
        red = pixel[swap * 2]
        green = pixel[1]
        blue = pixel[2 - swap * 2]
    return red, green, blue


@inline
def write_rgb(row: Bytes, x: int, format: int, red: int, green: int, blue: int) -> None:
    swap = format & 1
    if format & RGB565_BE:
        # The nearest of 32 or 64 levels, with no division.
        word = ((red * 249 + 1014) & 0xF800) | (((green * 253 + 505) >> 10) << 5)
        word |= (blue * 249 + 1014) >> 11
        row[x * 2 + swap] = word >> 8
        row[x * 2 + 1 - swap] = word & 255
    else:
        pixel = view(row, x * 3)
        pixel[swap * 2] = red
        pixel[1] = green
        pixel[2 - swap * 2] = blue


@inline
def read_ycc(row: Table, x: int, format: int) -> tuple[int, int, int]:
    """Pixel x of a row in any colour format."""
    if format < YUYV:
        red, green, blue = read_rgb(row, x, format)
        y, cb, cr = to_ycc(red, green, blue)
    else:
        swap = format & 1
        y = row[x * 2 + swap]
        pair = view(row, ((x >> 1) << 2) + 1 - swap)
        cb = pair[0]
        cr = pair[2]
    return y, cb, cr


@inline
def load_row(
    row: Table, format: int, width: int, left: int, count: int, luma: Bytes, plane_size: int
) -> None:
    """Convert `count` pixels from column `left`, repeating the row's ends where it runs out.

    Cb goes `plane_size` bytes after luma and Cr as far again; a GRAY row writes neither.
    """
    last = width - 1
    for n in range(count):
        x = min(max(left + n, 0), last)
        if format:
            y, cb, cr = read_ycc(row, x, format)
            luma[n] = y
            luma[n + plane_size] = cb
            luma[n + plane_size * 2] = cr
        else:
            luma[n] = row[x]


@inline
def store_row(
    row: Bytes, format: int, left: int, count: int, luma: Bytes, cb: Bytes, cr: Bytes
) -> None:
    """Write `count` pixels from column `left`. For YUYV and UYVY both must be even."""
    if format == GRAY:
        target = view(row, left)
        for n in range(count):
            target[n] = luma[n]
    elif format == GRAY16:
        target = view(row, left * 2)
        for n in range(count * 2):
            target[n] = luma[n >> 1]  # times 257
    elif format < YUYV:
        for n in range(count):
            red, green, blue = to_rgb(luma[n], cb[n], cr[n])
            write_rgb(row, left + n, format, red, green, blue)
    else:
        swap = format & 1
        for n in range(0, count, 2):
            pair = view(row, (left + n) * 2)
            pair[swap] = luma[n]
            pair[swap + 2] = luma[n + 1]
            pair[1 - swap] = (cb[n] + cb[n + 1] + 1) >> 1
            pair[3 - swap] = (cr[n] + cr[n + 1] + 1) >> 1
