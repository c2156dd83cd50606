"""RGB to full-range YCbCr and back, as in JFIF, and chroma at half resolution.

A 4:2:0 chroma sample j lies on pixel 2j + 1. A pixel then needs only chroma that has already
been decoded, so a board converts tile by tile.
"""

from dstr.jit import Bytes, inline, view
from dstr.kernels.arithmetic import clip8
from dstr.tables.colour import CB_Q16, CR_Q16, FROM_CHROMA_Q16, Y_Q16

HALF_Q16 = 1 << 15
CHROMA_ZERO_Q16 = (128 << 16) + HALF_Q16 - 1  # just under a half, so pure blue stops at 255


# A pixel's `differences` are (R - Y + 255) << 15 | (B - Y + 255). One sum filters both, with
# weights of up to 64 in all, and only what is left after that is scaled to Cb and Cr.
DIFFERENCE_BITS = 15
NO_DIFFERENCE = 255


@inline
def to_luma(red: int, green: int, blue: int) -> int:
    return (red * Y_Q16[0] + green * Y_Q16[1] + blue * Y_Q16[2] + HALF_Q16) >> 16


@inline
def differences(red: int, blue: int, lift: int) -> int:
    return ((red + lift) << DIFFERENCE_BITS) + blue + lift


@inline
def to_chroma(difference_q6: int, scale_q14: int) -> int:
    """Pure red and pure blue would round to 256."""
    chroma = ((difference_q6 - (NO_DIFFERENCE << 6)) * scale_q14 + (257 << 19)) >> 20
    return chroma - (chroma >> 8)


@inline
def to_ycc(red: int, green: int, blue: int) -> tuple[int, int, int]:
    return (
        to_luma(red, green, blue),
        (red * CB_Q16[0] + green * CB_Q16[1] + blue * CB_Q16[2] + CHROMA_ZERO_Q16) >> 16,
        (red * CR_Q16[0] + green * CR_Q16[1] + blue * CR_Q16[2] + CHROMA_ZERO_Q16) >> 16,
    )


@inline
def to_rgb(y: int, cb: int, cr: int) -> tuple[int, int, int]:
    y = (y << 16) + HALF_Q16
    cb -= 128
    cr -= 128
    red = (cr * FROM_CHROMA_Q16[0] + y) >> 16
    green = (cb * FROM_CHROMA_Q16[1] + cr * FROM_CHROMA_Q16[2] + y) >> 16
    blue = (cb * FROM_CHROMA_Q16[3] + y) >> 16
    if (red | green | blue) >> 8:
        red = clip8(red)
        green = clip8(green)
        blue = clip8(blue)
    return red, green, blue


@inline
def halve_chroma(plane: Bytes, pitch: int, count: int) -> None:
    """Filter 2·count + 1 samples a side by [1 6 1] / 8, each way, down to `count`, in place."""
    for y in range(count):
        top = view(plane, y * pitch * 2)
        middle = view(top, pitch)
        bottom = view(middle, pitch)
        target = view(plane, y * pitch)
        left = top[0] + middle[0] * 6 + bottom[0]
        for x in range(count):
            at = x * 2 + 1
            centre = top[at] + middle[at] * 6 + bottom[at]
            at += 1
            right = top[at] + middle[at] * 6 + bottom[at]
            target[x] = (centre * 6 + left + right + 32) >> 6
            left = right


@inline
def double_chroma(upper: Bytes, lower: Bytes, count: int, target: Bytes) -> None:
    """Make 2·count samples of the row midway between two, which begin one sample early.

    For a row of pixels that lies on a row of chroma, pass that row twice.
    """
    left = upper[0] + lower[0]
    for x in range(count):
        right = upper[x + 1] + lower[x + 1]
        target[x * 2] = (left + right + 2) >> 2
        target[x * 2 + 1] = (right + 1) >> 1
        left = right
