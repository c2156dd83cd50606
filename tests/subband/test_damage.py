"""Cut, changed and made-up files, and the kernels' head-room."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

import dstr
import dstr_reference
from dstr.jit import running_kernels_on
from dstr_reference.container import Header, checksum
from dstr_reference.subband.banks import BANKS
from dstr_reference.subband.lifting import analyse
from dstr_tools.measures.metrics import psnr
from dstr_tools.verify.backends.ranges import RangeCheck
from pictures import noise, photograph

CODECS = dstr, dstr_reference
KINDS = [
    (photograph(20, 13), {"mode": "subband"}),
    (photograph(20, 13, True), {"mode": "subband", "transform": "med6"}),
    (photograph(20, 13).astype(np.uint16) * 257, {}),
    (photograph(20, 13, True), {"lossless": True, "levels": 4}),
    (photograph(20, 13).astype(np.uint16), {"lossless": True, "transform": "med4"}),
    (noise(5, 6), {"lossless": True}),
]


def sealed(header, body):
    return header.write() + body + checksum(header.write() + body)


@pytest.mark.parametrize(("pixels", "options"), KINDS)
def test_no_cut_or_changed_file_passes_for_a_picture(pixels, options):
    data = dstr.encode(pixels, **options)
    for n in range(len(data)):
        for damaged in data[:n], data[:n] + bytes([data[n] ^ 16]) + data[n + 1 :]:
            with pytest.raises(dstr.DecodeError):
                dstr.decode(damaged)
        if n >= 14:
            assert dstr.decode(data[:n], partial=True).shape == pixels.shape


@pytest.mark.parametrize("codec", CODECS)
@pytest.mark.parametrize(("pixels", "options"), KINDS)
def test_a_body_of_the_wrong_length_is_refused_though_its_checksum_holds(codec, pixels, options):
    data = dstr.encode(pixels, **options)
    for body in data[14:-3] + bytes(2), data[14 : len(data) // 2]:
        with pytest.raises(codec.DecodeError, match="length"):
            codec.decode(sealed(Header.read(data), body))


def test_a_cut_lossy_file_sharpens_as_it_grows():
    pixels = photograph()
    data = dstr.encode(pixels, mode="subband", quality=80)
    scores = []
    for size in 60, 200, 500, len(data):
        decoded = dstr.decode(data[:size], partial=True)
        assert abs(dstr_reference.decode(data[:size], partial=True) - 1.0 * decoded).max() <= 1
        scores.append(psnr(pixels, decoded))
    assert np.all(np.diff(scores) > 2)


@pytest.mark.parametrize("codec", CODECS)
@pytest.mark.parametrize("pixels", [photograph(160, 64), noise(64, 160)])
def test_a_cut_lossless_file_keeps_its_first_strips(codec, pixels):
    data = dstr.encode(pixels, lossless=True)
    decoded = codec.decode(data[: len(data) * 6 // 10], partial=True)
    assert np.array_equal(decoded[:32], pixels[:32])
    assert np.all(decoded[48:] == 128)


@pytest.mark.parametrize("settings", [0x6300, 0x8000, 0x9000])
def test_a_short_file_that_claims_a_huge_picture_is_refused_before_any_band(settings):
    def checksum_only(kernel, arguments):
        assert kernel.name == "crc24"
        return kernel.compiled(*arguments)

    data = sealed(Header(8000, 8000, "subband", "grey", "full", "5/3", settings), bytes(40))
    with running_kernels_on(checksum_only), pytest.raises(dstr.DecodeError, match="length"):
        dstr.decode(data)


@pytest.mark.parametrize("codec", CODECS)
@pytest.mark.parametrize(
    "change",
    [
        {"settings": 0x0C00},
        {"settings": 0x8001},
        {"settings": 0x8003, "colour": "4:4:4"},
        {"settings": 0x8002, "colour": "4:2:0"},
        {"settings": 0x8006, "colour": "4:4:4", "width": 5},
        {"transform": "9/7"},
        {"sampling": "half"},
        {"table_set": b"abcd"},
    ],
)
def test_reserved_settings_are_refused(codec, change):
    header = replace(Header(4, 4, "subband", "grey", "full", "5/3", 0x8000), **change)
    with pytest.raises(codec.DecodeError, match="no settings"):
        codec.decode(sealed(header, bytes(9)))


@pytest.mark.parametrize(("pixels", "options"), KINDS)
def test_the_decoder_stays_in_range_on_arbitrary_bytes(pixels, options):
    header = Header.read(dstr.encode(pixels, **options))
    fields = b"" if "lossless" in options else b"\0\0\xff\xff\0" if pixels.itemsize > 1 else b"\0"
    codes = (header.settings,) if "lossless" in options else (0x6000, header.settings, 0x6BFF)
    for settings in codes:
        for body in noise(900).tobytes(), b"\xff" * 900, b"\xff\xfe" * 450:
            data = sealed(replace(header, settings=settings), fields + body)
            with running_kernels_on(RangeCheck()):
                assert dstr.decode(data, partial=True).shape == pixels.shape
                with suppress(dstr.DecodeError):
                    dstr.decode(data)


@pytest.mark.parametrize("bank", BANKS)
def test_the_worst_16_bit_picture_for_the_last_level_stays_in_range_and_is_restored(bank):
    """Its signs are those of the filter that leads to one coefficient of level 4."""
    signs = np.array([analyse(row[None], "9/7", 4)[0, 24] for row in np.eye(48)])
    pixels = np.where(np.outer(signs, signs) > 0, 65535, 0).astype(np.uint16)
    with running_kernels_on(RangeCheck()):
        decoded = dstr.decode(dstr.encode(pixels, transform=bank, max_bytes=10**6))
    assert abs(decoded - pixels.astype(int)).max() <= 1
