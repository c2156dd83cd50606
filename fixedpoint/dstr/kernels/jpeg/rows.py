"""From the planes of a row of units to one row of colour pixels.

A row of chroma holds Cb and, `pitch` bytes on, Cr. If it is `halved`, a sample lies between two
pixels. With `blend`, each takes a quarter of the next nearest column, and of the `far` row.
"""

from dstr.jit import Bytes, Table, inline, kernel, view
from dstr.kernels.arithmetic import clip8
from dstr.kernels.colour import to_rgb


@inline
def column_q2(near: Table, far: Table, x: int) -> int:
    return near[x] * 3 + far[x]


@inline
def blended(nearest_q2: int, beside_q2: int, rounds_down: int) -> int:
    """As in libjpeg, ties go up and down by turns."""
    return (nearest_q2 * 3 + beside_q2 + 8 - rounds_down) >> 4


@kernel
def jpeg_row_to_rgb(
    pixels: Bytes,
    at: int,
    planes: Table,
    luma: int,
    near: int,
    far: int,
    pitch: int,
    width: int,
    halved: int,
    blend: int,
) -> None:
    """Write a row of RGB888."""
    last = (width - 1) >> halved
    for plane in range(2):
        nearer = view(planes, near + plane * pitch)
        farther = view(planes, far + plane * pitch)
        row = view(pixels, at + plane + 1)
        for x in range(width):
            if blend:
                beside = min(max((x >> 1) + (x & 1) * 2 - 1, 0), last)
                row[x * 3] = blended(
                    column_q2(nearer, farther, x >> 1),
                    column_q2(nearer, farther, beside),
                    (x & 1) ^ int(near == far),
                )
            else:
                row[x * 3] = nearer[x >> halved]
    for x in range(width):
        pixel = view(pixels, at + x * 3)
        red, green, blue = to_rgb(planes[luma + x], pixel[1], pixel[2])
        pixel[0] = red
        pixel[1] = green
        pixel[2] = blue


@inline
def put_pair(row: Bytes, x: int, even: int, odd: int, surplus: int) -> int:
    """Give two pixels one chroma. `surplus` is how far the next pair's is below its even pixel's.

    4:2:0 coding weighs three pixels by [1 6 1] / 8, which in YUYV is two pairs by [7 1] / 8. So a
    pair takes up 1 / 7 of what is lost on either side of its odd pixel.
    """
    shared = clip8((((even - odd + surplus) * 37 + 128) >> 8) + odd)
    row[x * 4] = shared
    return even - shared


@kernel
def jpeg_row_to_yuyv(
    pixels: Bytes,
    at: int,
    planes: Table,
    luma: int,
    near: int,
    far: int,
    pitch: int,
    width: int,
    halved: int,
    blend: int,
) -> None:
    """Write a row of YUYV from which 4:2:0 coding takes the same chroma as from RGB888."""
    row = view(pixels, at)
    nearer = view(planes, luma)
    for x in range(0, width, 2):
        row[x * 2] = nearer[x]
        row[x * 2 + 2] = nearer[x + 1]
    flat = int(near == far)
    for plane in range(2):
        nearer = view(planes, near + plane * pitch)
        farther = view(planes, far + plane * pitch)
        row = view(pixels, at + plane * 2 + 1)
        surplus = 0
        if blend:
            middle = column_q2(nearer, farther, (width >> 1) - 1)
            odd = blended(middle, middle, 1 - flat)
            for x in range((width >> 1) - 1, -1, -1):
                left = column_q2(nearer, farther, x - 1 if x else 0)
                surplus = put_pair(row, x, blended(middle, left, flat), odd, surplus)
                odd = blended(left, middle, 1 - flat)
                middle = left
        else:
            for x in range((width >> 1) - 1, -1, -1):
                pair = view(nearer, (x * 2) >> halved)
                surplus = put_pair(row, x, pair[0], pair[1 - halved], surplus)
