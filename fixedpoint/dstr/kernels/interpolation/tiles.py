"""Enlarge one tile. Each new sample is a weighted sum of a line of the tile's, down then across.

8-bit samples gain four fraction bits and take weights in Q14; 16-bit ones take weights in Q20.
The magnitudes of one sum's weights add up to less than 4, so a result overshoots its range by
less than 1.5 ranges. With a bias of two ranges, no sum passes 4.5 · 2.5 · 2^26 < 2^30.

`work` holds a pixel's three channels, then a row of the tile for each channel, then the tile
itself, by channel and then by column.
"""

from dstr.jit import Bytes, Int32s, Table, inline, kernel, unrolled, view
from dstr.kernels.formats import GRAY16
from dstr.kernels.interpolation.channels import (
    channel_count,
    peak_of,
    read_channels,
    write_channels,
)

WEIGHT_BITS = 14
DEEP_WEIGHT_BITS = 20
WEIGHT_BIAS = 1 << 20
PIXEL_CELLS = 3


@inline
def fraction_bits(format: int) -> int:
    return 0 if format == GRAY16 else 4


@inline
def sample_bias(format: int) -> int:
    return 2 << 16 if format == GRAY16 else 2 << 12


@inline
def weigh(samples: Int32s, weights: Int32s, taps: int, format: int) -> int:
    """The weights add up to exactly one, so the samples' bias passes through."""
    if format == GRAY16:
        total = 1 << 9
        for n in range(taps):
            weight = weights[n] - WEIGHT_BIAS  # in two halves of 10 bits, to stay in range
            total += (weight >> 10) * samples[n] + (((weight & 1023) * samples[n]) >> 10)
        total >>= DEEP_WEIGHT_BITS - 10
    else:
        total = 1 << (WEIGHT_BITS - 1)
        while taps > 3:  # constant indices halve viper's time
            for n in unrolled(4):
                total += (weights[n] - WEIGHT_BIAS) * samples[n]
            weights = view(weights, 4)
            samples = view(samples, 4)
            taps -= 4
        for n in range(taps):
            total += (weights[n] - WEIGHT_BIAS) * samples[n]
        total >>= WEIGHT_BITS
    return total


@kernel
def gather_tile(
    work: Int32s,
    pixels: Table,
    start: int,
    stride: int,
    format: int,
    left: int,
    width: int,
    rows: int,
    taps: int,
) -> None:
    """Load taps × taps pixels from the row at byte `start`; the last column and row repeat."""
    channels = channel_count(format)
    shift = fraction_bits(format)
    bias = sample_bias(format)
    area = taps * taps
    for y in range(taps):
        row = view(pixels, start + min(y, rows - 1) * stride)
        at = PIXEL_CELLS + channels * taps + y
        for x in range(left, left + taps):
            first, second, third = read_channels(row, min(x, width - 1), format)
            work[at] = (first << shift) + bias
            if channels > 1:
                work[at + area] = (second << shift) + bias
                work[at + area * 2] = (third << shift) + bias
            at += taps


@kernel
def enlarge_tile(
    work: Int32s,
    weights: Int32s,
    taps: int,
    factor: int,
    source_format: int,
    pixels: Bytes,
    start: int,
    stride: int,
    format: int,
    left: int,
    right: int,
    rows: int,
) -> None:
    """Write columns `left` to `right` - 1 of `rows` rows, from the row at byte `start`.

    `weights` has a line of `taps` for each new position. Every factor-th is a kept sample.
    """
    lines = channel_count(source_format) * taps
    line = view(work, PIXEL_CELLS)
    kept = 0
    phase = 0
    for y in range(rows):
        down = view(weights, (y - kept - 1) * taps if phase else 0)
        for n in range(lines):
            column = view(line, lines + n * taps)
            if phase:
                line[n] = weigh(column, down, taps, source_format)
            else:
                line[n] = column[kept]
        row = view(pixels, start + y * stride)
        enlarge_line(work, weights, taps, factor, source_format, row, format, left, right)
        phase += 1
        if phase == factor:
            phase = 0
            kept += 1


@inline
def enlarge_line(
    work: Int32s,
    weights: Int32s,
    taps: int,
    factor: int,
    source_format: int,
    row: Bytes,
    format: int,
    left: int,
    right: int,
) -> None:
    channels = channel_count(source_format)
    peak = peak_of(source_format)
    shift = fraction_bits(source_format)
    zero = sample_bias(source_format) - ((1 << shift) >> 1)  # less a half, to round
    across = view(weights, 0)
    kept = 0
    phase = 0
    for x in range(left, right):
        for channel in range(channels):
            line = view(work, PIXEL_CELLS + channel * taps)
            if phase:
                value = weigh(line, across, taps, source_format)
            else:
                value = line[kept]
            work[channel] = min(max((value - zero) >> shift, 0), peak)
        write_channels(
            row, x, format, source_format, work[0], work[channels >> 1], work[channels - 1]
        )
        if phase:
            across = view(across, taps)
        phase += 1
        if phase == factor:
            phase = 0
            kept += 1
