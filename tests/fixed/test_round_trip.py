"""Whole files: the two codecs against each other, the published figures, sizes and formats."""

import io

import numpy as np
import pytest
from PIL import Image

import dstr
import dstr_reference
from dstr_reference.container import Header
from dstr_reference.fixed.coder import Tiling
from dstr_reference.fixed.side_information import read_side
from dstr_tools.measures.metrics import psnr
from pictures import needs_shared, noise, photograph, shared

OPTIONS = [
    *(
        {"transform": transform, "block": block, "bpp": 1.5}
        for transform in ("dstr", "dct", "lot", "dst", "hadamard")
        for block in (8, 16)
    ),
    {},
    {"quality": 90, "quantizer": "gauss"},
    {"quality": 20, "quantizer": "uniform", "classes": 1},
    {"allocation": "log-variance", "chroma": "4:4:4"},
    {"classifier": "segmentation"},
    {"classifier": "segmentation", "block": 16},
    {"allocation": "zonal-1"},
    {"allocation": "zonal-2", "transform": "hadamard"},
    {"progressive": True, "transform": "lot"},
]


def encode(pixels, **options):
    return dstr.encode(pixels, mode="fixed", **options)


@pytest.mark.parametrize("options", OPTIONS, ids=str)
@pytest.mark.parametrize("colour", [False, True])
def test_the_integer_codec_and_the_reference_agree(options, colour):
    pixels = photograph(251, 189, colour)
    ours, theirs = encode(pixels, **options), dstr_reference.encode(pixels, mode="fixed", **options)
    for data in ours, theirs:
        difference = dstr.decode(data).astype(int) - dstr_reference.decode(data)
        assert np.abs(difference).max() <= (4 if colour else 1)
    expected = psnr(pixels, dstr_reference.decode(theirs))
    assert psnr(pixels, dstr.decode(ours)) == pytest.approx(expected, abs=0.1)


@needs_shared
@pytest.mark.parametrize(
    ("transform", "published"),
    [
        ("dstr", (33.10, 36.62, 40.01)),
        ("dct", (33.79, 36.77, 40.42)),
        ("lot", (33.87, 36.67, 39.97)),
    ],
)
def test_lena_reaches_the_published_figures(transform, published):
    lena = shared("classic/lena.png")
    for bpp, figure in zip((0.5, 1, 2), published, strict=True):
        data = encode(lena, transform=transform, bpp=bpp)
        assert len(data) <= bpp * lena.size / 8
        assert psnr(lena, dstr.decode(data)) >= figure


@pytest.mark.parametrize("quality", [10, 50, 90])
def test_a_quality_gives_about_jpegs_psnr(quality):
    pixels, jpeg = photograph(320, 240), io.BytesIO()
    Image.fromarray(pixels).save(jpeg, "JPEG", quality=quality)
    ours = psnr(pixels, dstr.decode(encode(pixels, quality=quality)))
    assert ours == pytest.approx(psnr(pixels, Image.open(jpeg)), abs=2)


@pytest.mark.parametrize(("flat_rows", "shares"), [(0, [24] * 4), (40, [60, 12, 12, 12])])
def test_energy_classes_are_equal_but_for_flat_tiles(flat_rows, shares):
    pixels = photograph(96, 64).copy()
    pixels[:flat_rows] = 200
    data = encode(pixels, transform="dct")
    tiling = Tiling.of(pixels.shape, "grey", "dct", 8)
    assert np.bincount(read_side(data, Header.read(data), tiling, [])[0].classes).tolist() == shares


def test_each_method_of_adapting_gains():
    pixels = photograph(320, 240)

    def gives(**options):
        return psnr(pixels, dstr.decode(encode(pixels, bpp=1, **options)))

    one_class = gives(classes=1)
    assert min(gives(), gives(classifier="segmentation")) > one_class + 1
    assert one_class > gives(classes=1, allocation="log-variance")


@pytest.mark.parametrize("colour", [False, True])
@pytest.mark.parametrize("budget", [1000, 2345, 9600, 30000])
def test_a_budget_is_well_used_and_never_passed(colour, budget):
    size = len(encode(photograph(320, 240, colour), max_bytes=budget))
    assert 0.96 * budget <= size <= budget


def test_the_smallest_file_is_the_one_that_the_error_names():
    with pytest.raises(dstr.BudgetError, match="too small for 96x64") as refusal:
        encode(photograph(), max_bytes=20, sampling="full")
    smallest = refusal.value.smallest
    assert len(encode(photograph(), max_bytes=smallest, sampling="full")) == smallest


@pytest.mark.parametrize(("allocation", "tile_bytes"), [("zonal-1", 54), ("zonal-2", 82)])
def test_a_zonal_file_has_a_fixed_size(allocation, tile_bytes):
    for pixels in photograph(96, 64), noise(64, 96):
        data = encode(pixels, allocation=allocation, bpp=8)
        assert len(data) == 14 + 6 * 4 * tile_bytes
    assert (dstr.info(data).transform, dstr.info(data).block) == ("dct", 16)
    with pytest.raises(dstr.BudgetError):
        encode(pixels, allocation=allocation, bpp=1, sampling="full")


@pytest.mark.parametrize("size", [(1, 1), (1, 40), (13, 7), (45, 33), (2586, 16)])
@pytest.mark.parametrize("transform", ["dstr", "lot"])
@pytest.mark.parametrize("colour", [False, True])
def test_any_size_is_good_up_to_its_last_row_and_column(size, transform, colour):
    y, x = np.mgrid[: size[1], : size[0]]
    waves = [128 + 90 * np.sin(x / 19 + y / 23 + phase) for phase in range(3)]
    pixels = (np.dstack(waves) if colour else waves[0]).astype(np.uint8)
    decoded = dstr.decode(encode(pixels, transform=transform, quality=95))
    assert decoded.shape == pixels.shape
    for part in np.s_[:], np.s_[-1], np.s_[:, -1]:
        assert psnr(pixels[part], decoded[part]) > 35


@pytest.mark.parametrize("value", [0, 77, 255])
@pytest.mark.parametrize("transform", ["dstr", "dct", "hadamard"])
def test_a_flat_picture_comes_back_exactly(value, transform):
    pixels = np.full((20, 30), value, np.uint8)
    assert np.array_equal(dstr.decode(encode(pixels, transform=transform)), pixels)


@pytest.mark.parametrize(
    "format", [dstr.BGR888, dstr.RGB565_BE, dstr.RGB565_LE, dstr.YUYV, dstr.UYVY]
)
def test_colour_bars_pass_through_each_camera_format(format):
    bars = np.repeat(255 * np.eye(3, dtype=np.uint8), 32, axis=0)[None].repeat(16, axis=0)
    frame = dstr.decode(encode(bars, quality=95), format=format)
    decoded = dstr.decode(encode(frame, format=format, quality=95))
    assert np.abs(decoded[:, 16::32].astype(int) - bars[:, 16::32]).max() <= 12


def test_grey_and_colour_decode_into_each_other():
    grey = encode(photograph())
    assert np.array_equal(dstr.decode(grey, format=dstr.RGB888), np.dstack([dstr.decode(grey)] * 3))
    luma = dstr.decode(encode(photograph(colour=True), quality=90), format=dstr.GRAY)
    assert psnr(photograph(), luma) > 38


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"block": 4}, "block=4"),
        ({"transform": "5/3"}, "transform='5/3'"),
        ({"levels": 3}, "does not apply to fixed mode"),
        ({"classes": 1, "classifier": "segmentation"}, "needs four classes"),
        ({"allocation": "zonal-1", "block": 8}, "does not fit a zonal map; use 16"),
        ({"allocation": "zonal-1", "classes": 4}, "does not fit a zonal map"),
        ({"allocation": "zonal-2", "quantizer": "gauss"}, "does not fit a zonal map"),
        ({"allocation": "zonal-2", "quality": 50}, "quality does not apply"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        encode(photograph(), **options)
    with pytest.raises(ValueError):
        dstr_reference.encode(photograph(), mode="fixed", **options)
