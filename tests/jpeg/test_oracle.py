"""The reader beside libjpeg-turbo, through Pillow, at every scale and layout."""

import numpy as np
import pytest
from skimage.metrics import peak_signal_noise_ratio as psnr

import dstr
from dstr_tools.verify.cases.jpeg_files import LAYOUTS, as_jpeg
from jpeg_inputs import forged, pillows, read, reduced_size
from pictures import SHARED, needs_shared, noise, photograph

scales = pytest.mark.parametrize("scale", [1, 2, 4, 8])
layouts = pytest.mark.parametrize("layout", LAYOUTS)


def assert_same_rows(data, scale):
    """Luma may differ by a rounding. So may chroma, which moves blue by 1.8."""
    for colour, mode, most in ("4:0:0", "L", 1), ("4:4:4", "RGB", 3):
        theirs = np.atleast_3d(pillows(data, scale, mode))
        ours = read(data, reduced_size(data, scale), colour)
        errors = np.abs(ours.astype(int) - theirs)
        assert errors.max() <= most
        assert errors.sum() <= 0.15 * errors.size + 6


def loss_db(data, scale, bpp, **options):
    theirs, size = pillows(data, scale), reduced_size(data, scale)
    options["max_bytes"] = int(size[0] * size[1] * bpp / 8)
    direct = dstr.encode(data, format=dstr.JPEG, size=size, **options)
    through_pillow = dstr.encode(theirs, **options)
    return psnr(theirs, dstr.decode(through_pillow)) - psnr(theirs, dstr.decode(direct))


@scales
@layouts
@pytest.mark.parametrize("size", [(96, 64), (83, 49), (46, 34), (41, 15)])
def test_the_rows_are_pillows(scale, layout, size):
    assert_same_rows(as_jpeg(photograph(*size, colour=True), layout), scale)


@scales
@pytest.mark.parametrize("quality", [1, 100])
def test_noise_is_too_at_the_coarsest_and_finest_steps(scale, quality):
    assert_same_rows(as_jpeg(noise(48, 64, 3), "4:2:0", quality, huffman="fitted"), scale)


@scales
@pytest.mark.parametrize(
    ("samplings", "blocks"),
    [((0x12, 0x12, 0x12), 72), ((0x22, 0x12, 0x12), 48), ((0x22,), 24)],
    ids=["FFmpeg's 4:4:4", "FFmpeg's 4:2:2", "grey that claims 2x2"],
)
def test_other_ways_to_write_a_layout_are_read(scale, samplings, blocks):
    levels = np.random.default_rng(1).integers(-3, 4, (blocks, 64)) * (np.arange(64) < 40)
    assert_same_rows(forged(48, 32, samplings, levels, steps=[7] * 64), scale)


@layouts
def test_the_smallest_pictures_are_read(layout):
    for width, height in (1, 1), (2, 1), (1, 2), (2, 2), (3, 17):
        flat = np.full((height, width, 3), (200, 90, 40), np.uint8)
        data = as_jpeg(flat, layout, 95)
        for scale in 1, 2, 4, 8:
            size = reduced_size(data, scale)
            shown = dstr.decode(dstr.encode(data, format=dstr.JPEG, size=size, quality=95))
            assert shown.shape[1::-1] == size
            assert np.abs(shown.astype(int) - pillows(data)[0, 0]).max() <= 3


@scales
@layouts
@pytest.mark.parametrize("chroma", ["4:2:0", "4:4:4"])
def test_a_budget_gives_what_it_gives_from_pillows_decode(scale, layout, chroma):
    data = as_jpeg(photograph(min(128 * scale, 512), min(96 * scale, 512), colour=True), layout)
    for bpp in 0.7, 3:
        assert abs(loss_db(data, scale, bpp, chroma=chroma)) < 0.3


@pytest.mark.parametrize(
    "options", [{"mode": "fixed"}, {"mode": "subband"}, {"sampling": "half"}], ids=str
)
def test_so_it_does_in_the_other_modes(options):
    assert abs(loss_db(as_jpeg(photograph(256, 192, colour=True)), 2, 2, **options)) < 0.3


def test_lossless_coding_keeps_the_rows_that_were_read():
    data = as_jpeg(photograph(colour=True))
    shown = dstr.decode(dstr.encode(data, format=dstr.JPEG, lossless=True))
    assert np.array_equal(shown, read(data))


@pytest.mark.parametrize("left", [16, 17])
def test_a_crop_is_of_the_reduced_picture(left):
    data = as_jpeg(photograph(256, 192, colour=True))
    theirs = pillows(data, 2)[9:73, left : left + 80]
    options = {"format": dstr.JPEG, "size": (128, 96), "crop": (left, 9, 80, 64)}
    direct = dstr.decode(dstr.encode(data, max_bytes=1500, **options))
    through_pillow = dstr.decode(dstr.encode(theirs, max_bytes=1500))
    assert abs(psnr(theirs, direct) - psnr(theirs, through_pillow)) < 0.3


@needs_shared
@scales
@pytest.mark.parametrize("name", ["test_inside", "test_outside", "testimg", "trap"])
def test_cameras_own_files_are_read(name, scale):
    data = (SHARED / "cameras" / f"{name}.jpeg").read_bytes()
    assert_same_rows(data, scale)
    if name != "trap" or scale > 2:
        assert loss_db(data, scale, 1) < 0.3  # it can gain, since it never goes through RGB
