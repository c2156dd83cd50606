"""Read and write the pixels of a frame, in any camera format."""

from dstr.jit import Bytes, Int32s, Table, inline, view
from dstr.kernels.colour import NO_DIFFERENCE, differences, to_luma, to_rgb, to_ycc
from dstr.kernels.formats import GRAY, GRAY16, RGB565_BE, YUYV


@inline
def from_565(high: int, low: int) -> tuple[int, int, int]:
    """Times 33 / 4 or 65 / 16 repeats the top bits below, so that full scale is 255."""
    red = ((high >> 3) * 33) >> 2
    green = ((((high & 7) << 3) | (low >> 5)) * 65) >> 4
    blue = ((low & 31) * 33) >> 2
    return red, green, blue


@inline
def to_565(red: int, green: int, blue: int) -> tuple[int, int]:
    """The high and the low byte for the nearest of 32 or 64 levels, with no division."""
    level = (green * 253 + 505) >> 10
    high = (((red * 249 + 1014) >> 11) << 3) | (level >> 3)
    low = ((level & 7) << 5) | ((blue * 249 + 1014) >> 11)
    return high, low


@inline
def read_rgb(row: Table, x: int, format: int) -> tuple[int, int, int]:
    """Pixel x of a row in one of the four RGB formats."""
    swap = format & 1
    if format & RGB565_BE:
        red, green, blue = from_565(row[x * 2 + swap], row[x * 2 + 1 - swap])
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
        high, low = to_565(red, green, blue)
        row[x * 2 + swap] = high
        row[x * 2 + 1 - swap] = low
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
def keep_rgb(luma: Bytes, chroma: Int32s, n: int, red: int, green: int, blue: int) -> None:
    y = to_luma(red, green, blue)
    luma[n] = y
    chroma[n] = differences(red, blue, NO_DIFFERENCE - y)


@inline
def load_span(row: Table, format: int, left: int, count: int, luma: Bytes, chroma: Int32s) -> None:
    """Convert `count` colour pixels, at least one, from column `left` to luma and `differences`.

    YUYV's and UYVY's differences are those of Cb and Cr from 128.
    """
    swap = format & 1
    if format >= YUYV:
        while count:
            count -= 1
            at = (left + count) * 2
            luma[count] = row[at + swap]
            pair = view(row, (at | 3) - 2 - swap)
            chroma[count] = differences(pair[2], pair[0], NO_DIFFERENCE - 128)
    elif format >= RGB565_BE:
        highs = view(row, left * 2 + swap)
        lows = view(highs, 1 - swap * 2)
        while True:
            count -= 1
            red, green, blue = from_565(highs[count * 2], lows[count * 2])
            keep_rgb(luma, chroma, count, red, green, blue)
            if not count:
                break
    else:
        greens = view(row, left * 3 + 1)
        reds = view(greens, swap * 2 - 1)
        blues = view(greens, 1 - swap * 2)
        while count:
            count -= 1
            at = count * 3
            keep_rgb(luma, chroma, count, reds[at], greens[at], blues[at])


@inline
def store_row(
    row: Bytes, format: int, left: int, count: int, luma: Bytes, cb: Bytes, cr: Bytes
) -> None:
    """Write `count` pixels from column `left`. For YUYV and UYVY both must be even."""
    swap = format & 1
    if format == GRAY:
        target = view(row, left)
        for n in range(count):
            target[n] = luma[n]
    elif format == GRAY16:
        target = view(row, left * 2)
        for n in range(count * 2):
            target[n] = luma[n >> 1]  # times 257
    elif format < RGB565_BE:
        greens = view(row, left * 3 + 1)
        reds = view(greens, swap * 2 - 1)
        blues = view(greens, 1 - swap * 2)
        while count:
            count -= 1
            red, green, blue = to_rgb(luma[count], cb[count], cr[count])
            at = count * 3
            reds[at] = red
            greens[at] = green
            blues[at] = blue
    elif format < YUYV:
        highs = view(row, left * 2 + swap)
        lows = view(highs, 1 - swap * 2)
        while count:
            count -= 1
            red, green, blue = to_rgb(luma[count], cb[count], cr[count])
            high, low = to_565(red, green, blue)
            highs[count * 2] = high
            lows[count * 2] = low
    else:
        for n in range(0, count, 2):
            pair = view(row, (left + n) * 2)
            pair[swap] = luma[n]
            pair[swap + 2] = luma[n + 1]
            pair[1 - swap] = (cb[n] + cb[n + 1] + 1) >> 1
            pair[3 - swap] = (cr[n] + cr[n + 1] + 1) >> 1
