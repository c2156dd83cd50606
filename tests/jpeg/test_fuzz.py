"""Kernels check no bounds, so any bytes must keep them within their buffers and their 31 bits."""

import random
from collections import Counter
from itertools import product

import numpy as np
import pytest

from dstr.core.sources.jpeg import open_jpeg
from dstr.core.sources.reader import Reader
from dstr.jit import running_kernels_on
from dstr.kernels.jpeg.state import AC_LIMIT_Q2, DC_LIMIT_Q2
from dstr_tools.verify.backends.ranges import RangeCheck
from dstr_tools.verify.cases.jpeg_files import LAYOUTS, as_jpeg, segments
from jpeg_inputs import Trickle, forged, pillows, read
from pictures import noise, photograph

SEEDS = [
    as_jpeg(pixels, layout, quality, restart, huffman)
    for layout in LAYOUTS
    for pixels, quality, restart, huffman in [
        (photograph(32, 18, colour=True), 70, 0, "typical"),
        (photograph(19, 24, colour=True), 5, 1, "absent"),
        (noise(9, 18, 3), 100, 2, "fitted"),
    ]
]
MOST_PIXELS = 4096  # rows past these would only take time


def mutated(chance):
    parts = [bytearray(part) for part in segments(chance.choice(SEEDS))]
    for _ in range(chance.choice([1, 1, 2, 5])):
        part = parts[-1] if chance.random() < 0.4 else chance.choice(parts[2:])
        at, length = chance.randrange(len(part) + 1), chance.choice([1, 1, 1, 2, 30])
        part[at : at + length] = chance.choice(
            [
                bytes(byte ^ 1 << chance.randrange(8) for byte in part[at : at + length]),
                chance.randbytes(length),
                bytes([chance.choice([0, 1, 0x12, 0x22, 0xFE, 0xFF])]) * length,
                bytes([0xFF, chance.randrange(0xC0, 0xE0)]),
                b"",
            ]
        )
    return b"".join(parts)


def read_somehow(data, chance):
    own = open_jpeg(Reader(data), 0, 0, "4:0:0")
    shift, colour = chance.randrange(4), chance.choice(["4:0:0", "4:2:0", "4:4:4"])
    reader = Reader(Trickle(data, chance.choice([3, 100, 5000])))
    source = open_jpeg(reader, -(-own.width >> shift), -(-own.height >> shift), colour)
    source.reserve(1)
    for y in range(min(source.height, 1 + MOST_PIXELS // source.width)):
        source.fetch(y, y + 1)


@pytest.mark.parametrize("runs", [600, pytest.param(12_000, marks=pytest.mark.system)])
def test_a_damaged_file_is_read_or_refused(runs):
    chance, outcomes = random.Random(runs), Counter()
    with running_kernels_on(RangeCheck()):
        for _ in range(runs):
            try:
                read_somehow(mutated(chance), chance)
                outcomes["read"] += 1
            except ValueError as error:
                assert "JPEG" in str(error) or "1 GiB" in str(error)
                outcomes["scan" if "down its picture" in str(error) else "header"] += 1
    assert min(outcomes[kind] for kind in ("read", "scan", "header")) > runs / 10


@pytest.mark.parametrize("scale", [1, 2, 4, 8])
def test_the_largest_coefficients_overflow_nothing(scale):
    """A sum is largest when one term takes all that the limit allows."""
    step, size = 60, (8 // scale, 8 // scale)
    with running_kernels_on(RangeCheck()):
        for n, sign in product(range(1, 64), (1, -1)):
            levels = np.zeros((1, 64))
            levels[0, [0, n]] = sign * (DC_LIMIT_Q2 // 8 - 1), sign * AC_LIMIT_Q2 // (4 * step)
            assert read(forged(8, 8, [0x11], levels, [2] + [step] * 63), size).size
            levels[0, [0, n]] = sign * 2047
            with pytest.raises(ValueError, match="damaged"):
                read(forged(8, 8, [0x11], levels, [255] * 64), size)


def test_blocks_of_the_greatest_length_fit_the_ring():
    levels = np.random.default_rng(0).choice([-1024, 1024], (6, 64))
    levels[:, 0] = [1024, -1024] * 3
    steps = [1] * 3 + [0] * 61
    data = forged(24, 16, [0x11], levels, steps, code_bits=16)
    with running_kernels_on(RangeCheck()):
        assert np.abs(read(Trickle(data, 5))[..., 0] - pillows(data).astype(int)).max() <= 1
