"""Lossy subband coding: against the reference, the paper and JPEG, and within budgets."""

import io

import numpy as np
import pytest
from PIL import Image

import dstr
import dstr_reference
from dstr.kernels.formats import FORMATS
from dstr_reference.subband.banks import BANKS
from dstr_tools.measures.metrics import psnr
from pictures import needs_shared, noise, photograph, shared

SENSOR = photograph(75, 53).astype(np.uint16) * 31  # 16 bits that span 0 to 8,000


def encode(pixels, codec=dstr, **options):
    return codec.encode(pixels, mode="subband", **options)


@pytest.mark.parametrize("bank", BANKS)
@pytest.mark.parametrize(
    ("pixels", "options"),
    [
        (photograph(75, 53), {"levels": 1, "quality": 90}),
        (photograph(75, 53), {"levels": 3, "perceptual": True}),
        (photograph(75, 53), {"bpp": 1.5}),
        (SENSOR, {"levels": 2}),
        (noise(33, 37, dtype=np.uint16), {"quality": 95}),
        (photograph(75, 53, True), {"quality": 80}),
        (photograph(75, 53, True), {"chroma": "4:4:4"}),
    ],
)
def test_the_integer_codec_agrees_with_the_reference(bank, pixels, options):
    data = encode(pixels, transform=bank, **options)
    decoded = dstr.decode(data)
    difference = abs(dstr_reference.decode(data) - decoded.astype(int)).max()
    assert difference <= (1 if pixels.ndim == 2 else 3)
    theirs = dstr.decode(encode(pixels, dstr_reference, transform=bank, **options))
    assert psnr(pixels, theirs) == pytest.approx(psnr(pixels, decoded), abs=0.1)


@pytest.mark.parametrize("bank", BANKS)
@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (2, 1), (1, 40), (13, 7), (17, 33)])
def test_any_size_is_as_good_at_its_borders(bank, shape):
    for pixels in noise(*shape), noise(*shape, 3):
        data = encode(pixels, transform=bank, quality=100, chroma="4:4:4")
        assert abs(dstr.decode(data) - pixels.astype(int)).max() <= 4


@needs_shared
@pytest.mark.parametrize(
    ("bank", "bpp", "published"), [("5/3", 0.42, 34.18), ("med2", 0.56, 34.14)]
)
def test_lena_is_at_least_as_good_as_published(bank, bpp, published):
    lena = shared("classic/lena.png")
    data = encode(lena, transform=bank, bpp=bpp)
    assert len(data) * 8 <= bpp * lena.size
    assert psnr(lena, dstr.decode(data)) >= published


@pytest.mark.parametrize("options", [{}, {"perceptual": True}, {"transform": "med2"}])
@pytest.mark.parametrize("quality", [10, 50, 90])
def test_a_quality_gives_about_jpegs_psnr(quality, options):
    pixels, jpeg = photograph(320, 240), io.BytesIO()
    Image.fromarray(pixels).save(jpeg, "JPEG", quality=quality)
    decoded = dstr.decode(encode(pixels, quality=quality, **options))
    assert psnr(pixels, decoded) == pytest.approx(psnr(pixels, Image.open(jpeg)), abs=1.5)


@pytest.mark.parametrize("offset", [0, 50000])
def test_16_bits_keep_their_range_and_the_meaning_of_quality(offset):
    shallow = np.rint((SENSOR - SENSOR.min()) / np.ptp(SENSOR) * 255).astype(np.uint8)
    pixels = SENSOR + offset
    decoded = dstr.decode(dstr.encode(pixels))
    assert decoded.dtype == np.uint16
    assert pixels.min() <= decoded.min() and decoded.max() <= pixels.max()
    expected = psnr(shallow, dstr.decode(encode(shallow)))
    assert psnr(pixels, decoded, np.ptp(SENSOR).item()) == pytest.approx(expected, abs=0.1)


def test_perceptual_weights_move_the_error_to_fine_detail():
    pixels = photograph(256, 256)
    errors = [dstr.decode(encode(pixels, bpp=0.5, perceptual=on)) - 1.0 * pixels for on in (0, 1)]
    plain, weighted = (error.reshape(32, 8, 32, 8).mean((1, 3)).std() for error in errors)
    assert weighted < 0.7 * plain
    assert errors[1].std() > errors[0].std()


@pytest.mark.parametrize("bank", ["9/7", "med2"])
@pytest.mark.parametrize(
    "pixels",
    [
        photograph(200, 150),
        photograph(200, 150, True),
        noise(100, 100, dtype=np.uint16),
        (np.indices((240, 320)).sum(0) % 2 * 255).astype(np.uint8),
    ],
)
def test_a_budget_is_never_passed_and_nearly_all_used(bank, pixels):
    for budget in 1000, 1777, 4000, 12345:
        data = encode(pixels, transform=bank, max_bytes=budget)
        assert 0.97 * budget <= len(data) <= budget


def test_a_budget_between_two_steps_is_filled_with_detail():
    board = (np.indices((60, 80)).sum(0) % 2 * 255).astype(np.uint8)
    for codec in dstr, dstr_reference:
        data = encode(board, codec, max_bytes=500)
        assert 485 <= len(data) <= 500
        assert data[14] == 1  # the first cells take a finer step
        assert abs(dstr_reference.decode(data) - dstr.decode(data).astype(int)).max() <= 1
        assert psnr(board, dstr.decode(data)) > 20


def test_the_smallest_size_that_an_error_names_does_fit():
    with pytest.raises(dstr.BudgetError) as refusal:
        encode(photograph(), max_bytes=10)
    assert len(encode(photograph(), max_bytes=refusal.value.smallest)) == refusal.value.smallest


@pytest.mark.parametrize("options", [{"quality": 98}, {"lossless": True}])
@pytest.mark.parametrize("format", range(dstr.RGB888, len(FORMATS)))
def test_colour_bars_keep_their_colours_through_every_format(format, options):
    bars = np.tile((np.eye(3, dtype=np.uint8) * 255).repeat(16, axis=0), (9, 1, 1))
    frame = dstr.decode(encode(bars, **options), format=format)
    data = encode(frame, format=format, **options)
    assert abs(dstr.decode(data) - bars.astype(int))[:, 8::16].max() <= 4
    assert dstr.decode(data, format=dstr.GRAY)[4, 8::16] == pytest.approx([76, 150, 29], abs=2)


def test_grey_decodes_into_colour_and_into_16_bits():
    data = encode(photograph())
    grey = dstr.decode(data)
    assert np.array_equal(dstr.decode(data, format=dstr.BGR888), np.dstack([grey] * 3))
    assert np.array_equal(dstr.decode(data, format=dstr.GRAY16), grey * np.uint16(257))


def test_info_gives_the_settings():
    about = dstr.info(encode(photograph(), levels=2, perceptual=True))
    assert (about.transform, about.levels, about.perceptual) == ("9/7", 2, True)
    assert not about.lossless


@pytest.mark.parametrize("option", [{"transform": "dct"}, {"block": 8}, {"levels": 0}])
def test_an_option_that_does_not_fit_is_refused(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        encode(photograph(), **option)
