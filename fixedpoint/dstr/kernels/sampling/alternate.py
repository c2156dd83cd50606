"""Keep every second pixel of a row, and rebuild the others from their kept neighbours."""

from dstr.jit import Bytes, Table, inline, kernel, view
from dstr.kernels.interpolation.channels import channel_count, read_channels, write_channels

NEAREST = 0
HORIZONTAL = 1
VERTICAL = 2
FOUR = 3
TEST_1 = 4
TEST_2 = 5
THRESHOLD = 25


@kernel
def keep_alternate(
    source: Table,
    source_start: int,
    source_format: int,
    width: int,
    parity: int,
    pixels: Bytes,
    start: int,
    format: int,
) -> None:
    """Copy a row's even pixels, or with `parity` its odd ones, for which the last may repeat."""
    source_row = view(source, source_start)
    row = view(pixels, start)
    for x in range(0, width, 2):
        first, second, third = read_channels(source_row, min(x + parity, width - 1), source_format)
        write_channels(row, x >> 1, format, source_format, first, second, third)


@inline
def differs(one: int, other: int) -> int:
    return int(abs(one - other) > THRESHOLD)


@inline
def estimate(near: Bytes, way: int) -> int:
    """The centre of a 5 × 5 square, row by row, whose odd cells are the kept pixels."""
    if way >= TEST_1:
        lead = differs(near[11], near[13]) - differs(near[7], near[17])
        if way == TEST_2:
            for corner in range(4):
                around = view(near, 1 + (corner & 1) * 2 + (corner >> 1) * 10)
                lead += differs(around[4], around[6]) - differs(around[0], around[10])
        # More steps across than down are an upright edge, so take the pair that runs along it.
        way = VERTICAL if lead > 0 else HORIZONTAL if lead else FOUR
    if way == NEAREST:
        return near[11]
    elif way == HORIZONTAL:
        return (near[11] + near[13] + 1) >> 1
    elif way == VERTICAL:
        return (near[7] + near[17] + 1) >> 1
    else:
        return (near[11] + near[13] + near[7] + near[17] + 2) >> 2


@kernel
def rebuild_row(
    near: Bytes,
    kept: Table,
    kept_format: int,
    width: int,
    height: int,
    y: int,
    parity: int,
    way: int,
    pixels: Bytes,
    start: int,
    format: int,
) -> None:
    """Write row y from the kept pixels, which are packed GRAY or RGB888.

    `near` is scratch: 25 cells for the square, and 3 for the pixel.
    """
    channels = channel_count(kept_format)
    last_x = (width - 1) >> 1
    last_y = height - 1
    stride = (last_x + 1) * channels
    row = view(pixels, start)
    pixel = view(near, 25)
    for x in range(width):
        for channel in range(channels):
            if x & 1 == parity:
                pixel[channel] = kept[y * stride + (x >> 1) * channels + channel]
                continue
            for down in range(5):
                # A mirror at the top and the bottom keeps the chequerboard in step.
                mirrored = min(abs(last_y - abs(last_y - abs(y + down - 2))), last_y)
                kept_row = view(kept, mirrored * stride + channel)
                for right in range(1 - (down & 1), 5, 2):
                    column = min(max((x + right - 2) >> 1, 0), last_x)
                    near[down * 5 + right] = kept_row[column * channels]
            pixel[channel] = estimate(near, way)
        write_channels(
            row, x, format, kept_format, pixel[0], pixel[channels >> 1], pixel[channels - 1]
        )
