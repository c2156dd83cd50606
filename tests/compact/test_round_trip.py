import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import dstr
import dstr_reference
from dstr_tools.measures.metrics import psnr
from pictures import SHARED, needs_shared, noise, photograph, shared

transforms = pytest.mark.parametrize("transform", ["dstr", "dct"])


@transforms
@pytest.mark.parametrize("quality", [1, 20, 50, 90])
def test_the_reference_reads_grey_within_a_level_and_encodes_as_well(transform, quality):
    pixels = photograph(157, 123)
    data = dstr.encode(pixels, transform=transform, quality=quality)
    ours = dstr.decode(data)
    assert np.abs(ours.astype(int) - dstr_reference.decode(data)).max() <= 1
    theirs = dstr_reference.encode(pixels, transform=transform, quality=quality)
    assert psnr(pixels, dstr.decode(theirs)) == pytest.approx(psnr(pixels, ours), abs=0.1)
    assert len(theirs) == pytest.approx(len(data), rel=0.01, abs=3)


@transforms
@pytest.mark.parametrize("chroma", ["4:2:0", "4:4:4"])
def test_the_reference_agrees_in_colour(transform, chroma):
    pixels = photograph(77, 51, colour=True)
    data = dstr.encode(pixels, transform=transform, chroma=chroma)
    assert np.abs(dstr.decode(data).astype(int) - dstr_reference.decode(data)).max() <= 3
    theirs = dstr.decode(dstr_reference.encode(pixels, transform=transform, chroma=chroma))
    assert psnr(pixels, theirs) == pytest.approx(psnr(pixels, dstr.decode(data)), abs=0.1)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    st.integers(1, 40),
    st.integers(1, 40),
    st.sampled_from([(), (3,)]),
    st.sampled_from(["dstr", "dct"]),
    st.booleans(),
    st.integers(0, 1000),
)
def test_the_best_quality_is_close_on_any_picture(width, height, depth, transform, stark, seed):
    pixels = noise(height, width, *depth, seed=seed)
    if stark:
        pixels = (pixels >> 7) * np.uint8(255)
    decoded = dstr.decode(dstr.encode(pixels, transform=transform, quality=100, chroma="4:4:4"))
    assert decoded.shape == pixels.shape
    assert np.abs(decoded.astype(int) - pixels).max() <= (5 if depth else 2)


@transforms
def test_each_quality_is_larger_and_better_than_one_well_below(transform):
    pixels = photograph(160, 120)
    files = [dstr.encode(pixels, transform=transform, quality=q) for q in (1, 10, 30, 60, 90, 100)]
    assert (np.diff([len(data) for data in files]) > 0).all()
    assert (np.diff([psnr(pixels, dstr.decode(data)) for data in files]) > 0).all()


@needs_shared
@pytest.mark.parametrize("quality", [10, 50, 90])
def test_a_quality_gives_about_jpegs_psnr_in_fewer_bytes(quality):
    gaps, ratios = [], []
    for path in sorted((SHARED / "qvga").iterdir()):
        pixels, jpeg = shared(path), io.BytesIO()
        Image.fromarray(pixels).save(jpeg, "JPEG", quality=quality)
        data = dstr.encode(pixels, quality=quality)
        ratios.append(len(data) / jpeg.tell())
        gaps.append(psnr(pixels, dstr.decode(data)) - psnr(pixels, Image.open(jpeg)))
    assert abs(np.mean(gaps)) < 1
    assert np.mean(ratios) < 0.85


@transforms
@pytest.mark.parametrize(("width", "height"), [(2586, 16), (13, 7)])
def test_the_last_columns_are_as_good_as_the_rest(transform, width, height):
    pixels = np.tile(photograph(512, height), (1, 6))[:, :width]
    error = np.abs(dstr.decode(dstr.encode(pixels, transform=transform, quality=90)) - 1.0 * pixels)
    assert error[:, -(width % 8) :].mean() < 2 * error.mean() < 5


@transforms
def test_odd_sides_leave_no_line_of_wrong_colour(transform):
    pixels = np.full((33, 45, 3), (200, 30, 60), np.uint8)
    decoded = dstr.decode(dstr.encode(pixels, transform=transform, quality=90))
    assert np.abs(decoded.astype(int) - pixels).max() <= 2


@transforms
def test_grey_in_a_colour_picture_takes_no_tint_at_any_quality(transform):
    decoded = dstr.decode(
        dstr.encode(np.dstack([photograph()] * 3), transform=transform, quality=1)
    )
    assert (decoded == decoded[..., :1]).all()


def test_dstr_has_no_step_between_tiles_where_the_dct_has():
    pixels = photograph(320, 240)

    def blocking(transform):
        decoded = dstr.decode(dstr.encode(pixels, transform=transform, bpp=0.15))
        steps = np.abs(np.diff(decoded.astype(int)))
        return steps[:, 7::8].mean() / steps.mean()

    assert blocking("dstr") < 1.3
    assert blocking("dct") > 2


@transforms
@pytest.mark.parametrize("colour", [False, True])
def test_enhance_comes_nearer_to_the_source(transform, colour):
    pixels = photograph(150, 131, colour)
    data = dstr.encode(pixels, transform=transform, quality=20)
    assert psnr(pixels, dstr.decode(data, enhance=True)) > psnr(pixels, dstr.decode(data)) + 0.1
    theirs = dstr_reference.decode(data, enhance=True)
    assert psnr(pixels, theirs) > psnr(pixels, dstr.decode(data)) + 0.1


@transforms
def test_a_flat_picture_stays_flat_at_every_quality(transform):
    for quality in range(1, 101):
        data = dstr.encode(np.full((17, 17), 90, np.uint8), transform=transform, quality=quality)
        assert np.ptp(dstr.decode(data)) == 0


def test_enhance_keeps_a_flat_picture_of_any_size():
    for shape in (1, 1), (3, 70, 3), (70, 3):
        data = dstr.encode(np.full(shape, 90, np.uint8))
        assert np.array_equal(dstr.decode(data, enhance=True), dstr.decode(data))


def test_info_reads_the_header_alone():
    about = dstr.info(dstr.encode(photograph(45, 33, colour=True))[:14])
    assert (about.width, about["height"], about.mode, about.colour) == (45, 33, "compact", "4:2:0")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"qualty": 5}, "unknown option qualty"),
        ({"quality": 0}, "from 1 to 100"),
        ({"quality": 50.5}, "whole number"),
        ({"quality": 50, "bpp": 1}, "only one of"),
        ({"bpp": float("nan")}, "no number"),
        ({"block": 16}, "needs mode='fixed'"),
        ({"classes": 4}, "does not apply to compact"),
        ({"transform": "lot"}, "not one of"),
        ({"mode": "compact", "lossless": True}, "needs mode='subband'"),
        ({"tables": "camera.json"}, "no table set"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        dstr.encode(photograph(), **options)
