"""Low-pass a frame and keep every second pixel each way, one row of the result at a time.

`line` holds a row of sums for each channel, with REACH spare cells at both ends. The taps'
magnitudes add up to less than 1.75, so with its bias a 16-bit sum stays under 2^30.
"""

from dstr.jit import Bytes, Int32s, Table, inline, kernel, unrolled, view
from dstr.kernels.formats import GRAY
from dstr.kernels.interpolation.channels import (
    channel_count,
    peak_of,
    read_channels,
    write_channels,
)
from dstr.tables.sampling import LOW_PASS_Q12

REACH = len(LOW_PASS_Q12) - 1
BIAS = 1 << 15
HALF_Q12 = 1 << 11


@kernel
def accumulate_row(
    line: Int32s, pixels: Table, start: int, format: int, width: int, tap_q12: int, afresh: int
) -> None:
    """Add the row at byte `start`, times a tap, to the sums."""
    pitch = width + 2 * REACH
    channels = channel_count(format)
    if afresh:
        for n in range(pitch * channels):
            line[n] = (BIAS << 12) + HALF_Q12
    row = view(pixels, start)
    sums = view(line, REACH)
    if format == GRAY:
        for x in range(width):
            sums[x] += row[x] * tap_q12
    else:
        for x in range(width):
            first, second, third = read_channels(row, x, format)
            sums[0] += first * tap_q12
            if channels > 1:
                sums[pitch] += second * tap_q12
                sums[pitch * 2] += third * tap_q12
            sums = view(sums, 1)


@inline
def low_pass(samples: Int32s) -> int:
    """Around samples[REACH]. A half-band filter's other even taps are zero."""
    total = samples[REACH] * LOW_PASS_Q12[0] + HALF_Q12
    for n in unrolled(1, REACH + 1, 2):
        total += (samples[REACH - n] + samples[REACH + n]) * LOW_PASS_Q12[n]
    return (total >> 12) - BIAS


@kernel
def halve_row(
    line: Int32s, source_format: int, width: int, pixels: Bytes, start: int, format: int
) -> None:
    """Filter the sums along the row, and write every second one to the row at byte `start`."""
    pitch = width + 2 * REACH
    channels = channel_count(source_format)
    peak = peak_of(source_format)
    for channel in range(channels):
        sums = view(line, channel * pitch)
        for x in range(REACH, REACH + width):
            sums[x] >>= 12
        for x in range(REACH):
            sums[x] = sums[REACH]
            sums[REACH + width + x] = sums[REACH + width - 1]
        for x in range(0, width, 2):  # each result takes a cell that no later one reads
            sums[x] = min(max(low_pass(view(sums, x)), 0), peak)
    row = view(pixels, start)
    if channels == 1:
        pitch = 0
    for x in range(0, width, 2):
        write_channels(
            row, x >> 1, format, source_format, line[x], line[x + pitch], line[x + pitch * 2]
        )
