"""With `max_error`, no sample is off by more, whatever the picture holds."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from imagecodecs import jpegls_encode
from PIL import Image

import dstr
import dstr_reference
from dstr_reference.container import Header, checksum
from pictures import SHARED, needs_shared, noise, photograph

both_codecs = pytest.mark.parametrize("codec", [dstr, dstr_reference])
SHAPES = array_shapes(min_dims=2, max_dims=2, max_side=12)


def worst(pixels, decoded):
    assert (decoded.dtype, decoded.shape) == (pixels.dtype, pixels.shape)
    return np.abs(decoded.astype(int) - pixels).max()


def sealed(header, body):
    return header.write() + body + checksum(header.write() + body)


@settings(deadline=None, max_examples=60)
@given(
    arrays(st.sampled_from(["u1", "u2", "i2"]), SHAPES), st.integers(0, 12) | st.integers(0, 65535)
)
def test_any_picture_keeps_any_bound_and_the_reference_agrees(pixels, bound):
    data = dstr.encode(pixels, max_error=bound)
    assert worst(pixels, dstr.decode(data)) <= bound
    assert dstr_reference.encode(pixels, max_error=bound) == data
    assert np.array_equal(dstr_reference.decode(data), dstr.decode(data))


@pytest.mark.parametrize("bound", [0, 1, 7])
@pytest.mark.parametrize("pixels", [photograph(48, 40), noise(40, 48, dtype=np.uint16)])
def test_the_whole_bound_is_used_and_no_more(pixels, bound):
    data = dstr.encode(pixels, max_error=bound)
    assert worst(pixels, dstr.decode(data)) == bound
    assert dstr_reference.encode(pixels, max_error=bound) == data
    about = dstr.info(data)
    assert (about.version, about.max_error, about.lossless) == (2, bound, bound == 0)


@pytest.mark.parametrize("bound", [1, 2, 5])
def test_a_photograph_is_smaller_than_in_jpeg_ls(bound):
    pixels = photograph(256, 256)
    assert len(dstr.encode(pixels, max_error=bound)) < len(jpegls_encode(pixels, level=bound))


@needs_shared
@pytest.mark.parametrize("bound", [1, 2, 5, 10])
def test_a_thermal_frame_is_smaller_than_in_jpeg_ls(bound):
    pixels = np.asarray(Image.open(SHARED / "thermal/radiometric.tiff"))
    data = dstr.encode(pixels, max_error=bound)
    assert len(data) < len(jpegls_encode(pixels, level=bound))
    assert worst(pixels, dstr.decode(data)) == bound


@both_codecs
def test_the_grey_of_a_part_of_a_colour_picture_keeps_the_bound(codec):
    colour = photograph(40, 30, colour=True)
    data = codec.encode(colour, max_error=2, chroma="4:0:0", crop=(3, 5, 20, 11))
    assert np.abs(dstr.decode(data) - colour[5:16, 3:23] @ (0.299, 0.587, 0.114)).max() < 2.51


def test_grey_decodes_to_a_displays_format():
    data = dstr.encode(photograph(20, 13), max_error=2)
    assert np.array_equal(dstr.decode(data, format=dstr.RGB888), np.dstack(3 * [dstr.decode(data)]))


@both_codecs
@pytest.mark.parametrize(
    ("options", "named"),
    [
        *(({"max_error": bad}, "0 to 65535") for bad in (-1, 65536, 1.5, "2")),
        ({"quality": 50}, "quality"),
        ({"max_bytes": 500}, "max_bytes"),
        ({"lossless": True}, "lossless"),
        ({"levels": 2}, "levels"),
        ({"sampling": "half"}, "sampling"),
        ({"mode": "compact"}, "subband"),
    ],
)
def test_what_cannot_go_with_a_bound_is_refused_by_name(codec, options, named):
    with pytest.raises(ValueError, match=named):
        codec.encode(photograph(8, 8), **{"max_error": 2} | options)


@both_codecs
def test_colour_is_refused_with_the_way_out(codec):
    with pytest.raises(ValueError, match="4:0:0"):
        codec.encode(photograph(8, 8, colour=True), max_error=2)


def test_a_cut_file_is_refused_or_keeps_the_bound_as_far_as_it_goes():
    pixels = photograph(20, 13)
    data = dstr.encode(pixels, max_error=2)
    whole, right = dstr.decode(data), []
    for size in range(15, len(data), 7):
        with pytest.raises(dstr.DecodeError, match="truncated"):
            dstr.decode(data[:size])
        shown = dstr.decode(data[:size], partial=True)
        assert np.array_equal(shown, dstr_reference.decode(data[:size], partial=True))
        right.append(np.cumprod(shown == whole).mean())
    assert right == sorted(right)
    assert right[len(right) // 2] > 0.3


@both_codecs
def test_a_body_or_a_header_that_does_not_suit_is_refused_though_the_checksum_holds(codec):
    data = dstr.encode(photograph(20, 13), max_error=1)
    header, body = Header.read(data), data[15:-3]
    for other in body + bytes(2), body[: len(body) // 2]:
        with pytest.raises(codec.DecodeError, match="length"):
            codec.decode(sealed(header, other))
    for change in {"colour": "4:4:4"}, {"sampling": "half"}, {"transform": "9/7"}, {"features": 12}:
        with pytest.raises(codec.DecodeError, match=r"settings|signed"):
            codec.decode(sealed(replace(header, **change), body))
