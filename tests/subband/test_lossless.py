"""Lossless coding: exact on everything, and small."""

import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image

import dstr
import dstr_reference
from dstr.kernels.formats import FORMATS, PIXEL_BYTES
from pictures import SHARED, needs_shared, noise, photograph, shared

BANKS = "5/3", "med2", "med4", "med6"
HEADER_AND_CHECKSUM = 17
COLOUR_FORMATS = range(dstr.RGB888, len(FORMATS))


def saved_size(pixels, format, **options):
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, format, **options)
    return file.tell()


def camera_frame(format, kind):
    if kind == "noise":
        return noise(40, 162, PIXEL_BYTES[format])
    return dstr.decode(dstr.encode(photograph(162, 40, True), lossless=True), format=format)


@st.composite
def any_picture(draw):
    shape = draw(st.tuples(st.integers(1, 20), st.integers(1, 20)))
    dtype, channels = draw(st.sampled_from([(np.uint8, ()), (np.uint8, (3,)), (np.uint16, ())]))
    return draw(arrays(dtype, shape + channels))


@settings(derandomize=True, deadline=None, max_examples=150, database=None)
@given(any_picture(), st.sampled_from(BANKS), st.integers(1, 4))
def test_any_picture_is_exact_and_both_codecs_write_the_same_file(pixels, bank, levels):
    options = {"lossless": True, "transform": bank, "levels": levels}
    data = dstr.encode(pixels, **options)
    assert data == dstr_reference.encode(pixels, **options)
    assert len(data) <= pixels.nbytes + HEADER_AND_CHECKSUM
    for codec in dstr, dstr_reference:
        np.testing.assert_array_equal(codec.decode(data), pixels, strict=True)


@pytest.mark.parametrize(("bank", "levels"), list(zip(BANKS, (4, 3, 2, 1), strict=True)))
@pytest.mark.parametrize("shape", [(161, 35), (3, 900)])
def test_strips_join(bank, levels, shape):
    pixels = np.resize(photograph(shape[0], 35), shape[::-1])
    options = {"lossless": True, "transform": bank, "levels": levels}
    data = dstr.encode(pixels, **options)
    assert not dstr.info(data).stored
    assert data == dstr_reference.encode(pixels, **options)
    assert np.array_equal(dstr.decode(data), pixels)


@pytest.mark.parametrize(
    "pixels", [noise(64, 200), noise(64, 200, 3), noise(120, 160, dtype=np.uint16), noise(999, 1)]
)
def test_noise_grows_by_the_header_alone(pixels):
    data = dstr.encode(pixels, lossless=True)
    assert len(data) == pixels.nbytes + HEADER_AND_CHECKSUM
    assert np.array_equal(dstr.decode(data), pixels)


@pytest.mark.parametrize("kind", ["photograph", "noise"])
@pytest.mark.parametrize("format", COLOUR_FORMATS)
def test_a_cameras_frame_comes_back_exact_in_either_byte_order(format, kind):
    frame = camera_frame(format, kind)
    data = dstr.encode(frame, format=format, lossless=True)
    assert dstr.info(data).stored == (kind == "noise")
    assert len(data) <= frame.nbytes + HEADER_AND_CHECKSUM
    assert np.array_equal(dstr.decode(data, format=format), frame)
    assert np.array_equal(dstr.decode(data, format=format ^ 1), frame[..., ::-1])
    assert dstr.encode(frame[..., ::-1], format=format ^ 1, lossless=True) == data
    assert abs(dstr_reference.decode(data) - dstr.decode(data).astype(int)).max() <= 1


@pytest.mark.parametrize("size", [(32, 24), (160, 120)])
def test_a_thermal_frame_is_smaller_than_png_and_jpeg_2000(size):
    scene = Image.fromarray(photograph(480, 360)).convert("F").resize(size, Image.Resampling.BOX)
    pixels = (7000 + np.asarray(scene) * 4 + noise(*size[::-1]) // 32).astype(np.uint16)
    ours = len(dstr.encode(pixels, lossless=True))
    assert ours < saved_size(pixels, "PNG", optimize=True)
    assert ours < saved_size(pixels, "JPEG2000", no_jp2=True)


@needs_shared
def test_kodak_is_smaller_than_png_and_within_2_percent_of_jpeg_2000():
    pictures = [shared(path) for path in sorted(SHARED.glob("kodak/*.png"))[::4]]
    ours = sum(len(dstr.encode(pixels, lossless=True)) for pixels in pictures)
    assert ours < sum(saved_size(pixels, "PNG", optimize=True) for pixels in pictures)
    assert ours < 1.02 * sum(saved_size(pixels, "JPEG2000") for pixels in pictures)


@pytest.mark.parametrize("codec", [dstr, dstr_reference])
@pytest.mark.parametrize(
    "option",
    [
        {"transform": "9/7"},
        {"quality": 90},
        {"max_bytes": 9000},
        {"perceptual": True},
        {"levels": 5},
    ],
)
def test_an_option_that_does_not_fit_is_refused(codec, option):
    with pytest.raises(ValueError, match=next(iter(option))):
        codec.encode(photograph(), lossless=True, **option)
