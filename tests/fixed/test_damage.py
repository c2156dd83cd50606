"""Cut and damaged files, progressive ones, and the kernels' head-room."""

from itertools import pairwise

import numpy as np
import pytest

import dstr
import dstr_reference
from dstr.core.header import seal
from dstr.core.reading import read_header
from dstr.jit import running_kernels_on
from dstr_reference.fixed.settings import BLOCKS, TRANSFORMS, Settings
from dstr_tools.measures.metrics import psnr
from dstr_tools.verify.backends.ranges import RangeCheck
from pictures import noise, photograph

HEADER = 14
both_decoders = pytest.mark.parametrize("codec", [dstr, dstr_reference])


def encode(pixels, **options):
    return dstr.encode(pixels, mode="fixed", **options)


def flipped(data, bit):
    damaged = bytearray(data)
    damaged[bit // 8] ^= 0x80 >> bit % 8
    return bytes(damaged)


@both_decoders
def test_a_file_of_any_other_length_is_refused(codec):
    data = encode(photograph(24, 16, colour=True))
    for size in range(HEADER, len(data)):
        with pytest.raises(codec.DecodeError, match="truncated"):
            codec.decode(data[:size])
    with pytest.raises(codec.DecodeError):
        codec.decode(data + b"\1")


@pytest.mark.parametrize("transform", ["dstr", "dct", "lot"])
def test_a_flipped_bit_is_refused_or_spoils_one_neighbourhood(transform):
    data = encode(photograph(48, 40), transform=transform, bpp=1.5)
    clean, refused = dstr.decode(data), []
    for bit in range(8 * HEADER, 8 * len(data), 3):
        try:
            spoilt = np.argwhere(dstr.decode(flipped(data, bit)) != clean)
        except dstr.DecodeError:
            refused.append(bit)
        else:
            assert not len(spoilt) or np.ptp(spoilt, axis=0).max() < 16
    assert refused == list(range(8 * HEADER, refused[-1] + 1, 3))  # the side information alone
    assert refused[-1] < 4 * len(data)


@pytest.mark.parametrize("settings", [0x0006, 0x0018, 0x0040, 0x014D])
@both_decoders
def test_settings_that_do_not_exist_are_refused(codec, settings):
    data = encode(photograph())
    header = read_header(data)
    header.settings = settings
    with pytest.raises(codec.DecodeError, match="settings"):
        codec.decode(bytes(header.pack()) + data[HEADER:])


@pytest.mark.parametrize("colour", [False, True])
def test_partial_gives_the_rows_that_arrived(colour):
    data = encode(photograph(96, 128, colour))
    part = dstr.decode(data[: len(data) * 2 // 3], partial=True)
    assert np.array_equal(part[:32], dstr.decode(data)[:32])
    assert not np.array_equal(part[-16:], dstr.decode(data)[-16:])
    assert np.all(dstr.decode(data[: HEADER + 9], partial=True) == 128)


@pytest.mark.parametrize("colour", [False, True])
def test_a_progressive_file_sharpens_as_it_grows(colour):
    pixels = photograph(128, 96, colour)
    data = encode(pixels, progressive=True, bpp=2)
    assert np.array_equal(dstr.decode(data), dstr.decode(encode(pixels, bpp=2)))
    sizes = [HEADER, *np.linspace(len(data) // 4, len(data), 8).astype(int)]
    figures = [psnr(pixels, dstr.decode(data[:size])) for size in sizes]
    assert all(before < after for before, after in pairwise(figures))


@pytest.mark.parametrize("progressive", [False, True])
def test_every_prefix_decodes_as_the_reference_has_it(progressive):
    data = encode(photograph(24, 16), progressive=progressive)
    for size in range(HEADER, len(data) + 1):
        ours, theirs = (
            codec.decode(data[:size], partial=not progressive) for codec in (dstr, dstr_reference)
        )
        assert np.abs(ours.astype(int) - theirs).max() <= 1


def test_keep_takes_each_tiles_first_coefficients():
    pixels = photograph()
    data = encode(pixels, transform="dct", quality=100)
    means = pixels.reshape(8, 8, 12, 8).mean(axis=(1, 3)).repeat(8, axis=0).repeat(8, axis=1)
    assert np.abs(dstr.decode(data, keep=1) - means).max() <= 1
    ten = dstr.decode(data, keep=10).astype(int)
    assert np.abs(ten - dstr_reference.decode(data, keep=10)).max() <= 1
    assert np.array_equal(dstr.decode(data, keep=64), dstr.decode(data))
    with pytest.raises(ValueError, match="from 1 to 64"):
        dstr.decode(data, keep=65)


@pytest.mark.parametrize("transform", TRANSFORMS)
@pytest.mark.parametrize("block", BLOCKS)
def test_no_kernel_overflows_on_the_hardest_pictures_or_the_loudest_codes(transform, block):
    lines = np.arange(3 * block) % block == block - 1
    grid = (255 * (lines ^ lines[:, None])).astype(np.uint8)
    header = read_header(encode(grid, transform=transform))
    header.settings = Settings(block, classes=1).write()
    side = seal(bytearray(b"\xff\xff\xff\xff" + bytes([block**2 - 1]) + b"\xff" * block**2))
    with running_kernels_on(RangeCheck()):
        encode(grid, transform=transform, block=block, quality=100)
        colours = 255 * (noise(block + 1, 3, 3) >> 7)
        dstr.decode(encode(colours, transform=transform, block=block, classifier="segmentation"))
        for codes in b"\x7f" * 9 * block**2, b"\xff" * 9 * block**2, noise(9 * block**2).tobytes():
            assert dstr.decode(header.pack() + side + codes).shape == grid.shape
