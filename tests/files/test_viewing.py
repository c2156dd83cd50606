"""A file is read as a viewer shows it. Any notice that a test does not expect fails it."""

import io
import struct
import zlib
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest
import skimage.data
import tifffile
from PIL import Image, ImageCms, ImageOps

from dstr.images.viewing import Notice, as_viewed
from dstr_tools.files.picture_files import parse_picture, picture_bytes, read_picture
from dstr_tools.measures.metrics import psnr
from pictures import SHARED, needs_shared, noise, photograph

pytestmark = pytest.mark.filterwarnings("error::dstr.images.viewing.Notice")

RAMP = np.linspace(0, 65535, 96).round().astype(np.uint16).reshape(8, 12)
GREY, COLOUR, GREY_ALPHA, COLOUR_ALPHA = 0, 2, 4, 6  # PNG's colour types


def saved(image, format, **options):
    file = io.BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


def tiff(samples, **options):
    file = io.BytesIO()
    tifffile.imwrite(file, samples, **options)
    return file.getvalue()


def png(samples, bits, colour_type, transparent=(), more=()):
    """Pillow writes few of PNG's depths."""
    samples = np.array(samples, ">u2")
    height, width = samples.shape[:2]
    all_bits = np.unpackbits(samples.view(np.uint8)).reshape(height, -1, 16)
    rows = np.packbits(all_bits[..., -bits:].reshape(height, -1), axis=1)
    chunks = [b"IHDR" + struct.pack(">IIBBxxx", width, height, bits, colour_type)]
    chunks += more
    chunks += [b"tRNS" + np.array(transparent, ">u2").tobytes()] * bool(transparent)
    chunks += [b"IDAT" + zlib.compress(np.pad(rows, ((0, 0), (1, 0))).tobytes()), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


def noticed(data, *notices):
    with pytest.warns(Notice) as caught:
        pixels = parse_picture(data)
    assert len(caught) == len(notices)
    assert all(part in str(one.message) for part, one in zip(notices, caught, strict=True))
    return pixels


@pytest.mark.parametrize("format", ["PNG", "GIF", "BMP", "TIFF"])
def test_a_palette_gives_colours_and_not_indices(format):
    image = Image.fromarray(np.array([[0, 1, 2]], np.uint8))
    image.putpalette([200, 0, 0, 0, 150, 0, 1, 2, 250])
    assert parse_picture(saved(image, format)).tolist() == [[[200, 0, 0], [0, 150, 0], [1, 2, 250]]]


@pytest.mark.parametrize("format", ["PNG", "BMP", "TIFF", "PPM"])
def test_one_bit_gives_black_and_white(format):
    image = Image.fromarray(np.array([[True, False]]))
    assert parse_picture(saved(image, format)).tolist() == [[255, 0]]


@pytest.mark.parametrize("format", ["JPEG", "TIFF"])
def test_cmyk_inks_give_their_colours(format):
    image = Image.new("CMYK", (8, 8), (0, 255, 255, 0))
    assert np.allclose(parse_picture(saved(image, format)), (255, 0, 0), atol=2)


@pytest.mark.parametrize(
    "write",
    [
        lambda grey: png(grey, 16, GREY),
        lambda grey: png(np.dstack([grey, np.full_like(grey, 65535)]), 16, GREY_ALPHA),
        lambda grey: tiff(grey, byteorder="<"),
        lambda grey: tiff(grey, byteorder=">"),
        lambda grey: tiff(grey, byteorder=">", compression="zlib"),
        lambda grey: tiff(~grey, photometric="miniswhite"),
        lambda grey: tiff(grey.astype(np.int32)),
        lambda grey: tiff(grey.astype(np.uint32)),
        lambda grey: b"P5 12 8 65535\n" + grey.astype(">u2").tobytes(),
        lambda grey: saved(Image.fromarray(grey), "JPEG2000"),
    ],
)
@pytest.mark.parametrize("grey", [RAMP, RAMP // 8, RAMP // 300], ids=["full", "8000", "dim"])
def test_16_bit_grey_keeps_its_values(write, grey):
    pixels = parse_picture(write(grey))
    assert pixels.dtype == np.uint16
    assert np.array_equal(pixels, grey)


def test_a_pgm_is_white_at_its_own_maximum():
    assert parse_picture(b"P2 2 1 4095 0 4095 ").tolist() == [[0, 65535]]


@pytest.mark.parametrize(
    ("values", "expected", "notice"),
    [
        (np.array([[-40, 0, 40_000]], np.int32), [0, 40, 40_040], "raised by 40"),
        (np.array([[0, 200_000, 1_000_000]], np.int32), [0, 13107, 65535], "scaled down"),
        (np.array([[0, 8e8, 4e9]], np.uint32), [0, 13107, 65535], "scaled down"),
    ],
)
def test_integers_beyond_16_bits_are_never_wrapped(values, expected, notice):
    assert noticed(tiff(values), notice).tolist() == [expected]


@pytest.mark.parametrize(
    ("data", "depths", "expected"),
    [
        (b"P5 2 1 16383\n\x1f\x41\x3f\xff", (16,), [8001, 16383]),
        (b"P2 2 1 300 7 299 ", (16,), [7, 299]),
        (b"P5 2 1 100\n\x07\x64", (8, 16), [7, 100]),
        (b"P5 2 1 100\n\x00\x64", (16,), [0, 255]),
        (b"P3 1 1 15 1 2 15 ", (8, 16), [[1, 2, 15]]),
        (b"P1 2 1 0 1 ", (8, 16), [255, 0]),
    ],
)
def test_a_pgm_of_measurements_keeps_its_numbers(data, depths, expected):
    assert parse_picture(data, measured=depths).tolist() == [expected]


@pytest.mark.parametrize("compression", [None, "zlib"])
@pytest.mark.parametrize("dtype", ["i1", "<i2", ">i2", "<i4", ">i4"])
def test_a_signed_tiff_keeps_its_signs(dtype, compression):
    frost = np.array([[-128, -1, 0, 127]], dtype)
    pixels = parse_picture(tiff(frost, byteorder=frost.dtype.byteorder, compression=compression))
    assert (pixels.dtype, pixels.tolist()) == (np.int16, frost.tolist())


def test_a_signed_tiff_is_signed_on_a_warm_day_too():
    assert parse_picture(tiff(np.array([[3, 90]], np.int16))).dtype == np.int16


def test_signed_samples_are_written_as_they_are_or_raised_alike():
    pixels = np.array([[-32768, -1, 0, 32767]], np.int16)
    written = tifffile.imread(io.BytesIO(picture_bytes(pixels, "TIFF")))
    assert (written.dtype, written.tolist()) == (np.int16, pixels.tolist())
    with pytest.warns(Notice, match="raised by 32768"):
        assert parse_picture(picture_bytes(pixels[:, 1:], "PNG")).tolist() == [
            [32767, 32768, 65535]
        ]
    with pytest.warns(Notice, match="8 bits"):
        assert parse_picture(picture_bytes(pixels, "BMP")).tolist() == [[0, 127, 128, 255]]


@pytest.mark.parametrize("options", [{}, {"byteorder": ">"}, {"bigtiff": True}])
@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
@pytest.mark.parametrize(("shape", "photometric"), [((2, 2), None), ((2, 2, 3), "rgb")])
def test_floats_are_refused_with_advice(shape, photometric, dtype, options):
    with pytest.raises(ValueError, match=r"floats.*16-bit grey"):
        parse_picture(tiff(np.ones(shape, dtype), photometric=photometric, **options))


def test_a_tiff_that_pillow_cannot_read_is_still_called_a_tiff():
    with pytest.raises(ValueError, match="TIFF of 64 bits"):
        parse_picture(tiff(np.ones((2, 2), np.int64)))


LINEAR, USUAL = (b"gAMA" + struct.pack(">I", gamma) for gamma in (100_000, 45_455))
WIDE_GAMUT = b"cHRM" + struct.pack(">8I", 31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600)


@pytest.mark.parametrize(
    ("chunks", "notice"),
    [
        ([LINEAR], "gAMA chunk (gamma 1)"),
        ([USUAL, WIDE_GAMUT], "cHRM"),
        ([b"sRGB\0", b"cICP\x09\x10\0\1"], "primaries 9, transfer 16"),
        ([b"cICP\x0c\x0d\0\1"], "primaries 12"),
        ([b"cICP\1\x0d\0\0"], "narrow range"),
        ([USUAL], None),
        ([LINEAR, b"sRGB\0"], None),
        ([LINEAR, b"cICP\1\x0d\0\1"], None),
    ],
)
def test_a_png_that_is_far_from_srgb_gets_a_notice(chunks, notice):
    data = png([[[1, 2, 3]]], 8, COLOUR, more=chunks)
    assert (noticed(data, notice) if notice else parse_picture(data)).tolist() == [[[1, 2, 3]]]


@pytest.mark.parametrize(
    "write",
    [
        lambda colour: png(colour, 16, COLOUR),
        lambda colour: tiff(colour, photometric="rgb"),
        lambda colour: b"P6 12 8 65535\n" + colour.astype(">u2").tobytes(),
    ],
)
def test_16_bit_colour_is_scaled_down_with_a_notice(write):
    colour = np.dstack([RAMP, ~RAMP, RAMP // 2])
    assert np.allclose(noticed(write(colour), "16-bit"), colour / 257, atol=1)


def test_16_bit_sgi_gets_the_notice_too():
    data = saved(Image.new("L", (2, 1), 7), "SGI", bpc=2)
    assert noticed(data, "16-bit").tolist() == [[7, 7]]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (png([[[0, 0], [0, 51], [100, 255]]], 8, GREY_ALPHA), [255, 204, 100]),
        (png([[[0, 0], [0, 13107], [999, 65535]]], 16, GREY_ALPHA), [65535, 52428, 999]),
        (png([[[9, 9, 9, 0], [255, 0, 5, 51]]], 8, COLOUR_ALPHA), [[255] * 3, [255, 204, 205]]),
        (png([[0, 1]], 1, GREY, [0]), [255, 255]),
        (png([[0, 1, 2]], 2, GREY, [1]), [0, 255, 170]),
        (png([[0, 3, 4]], 4, GREY, [3]), [0, 255, 68]),
        (png([[0, 3, 4]], 8, GREY, [3]), [0, 255, 4]),
        (png([[0, 300, 301]], 16, GREY, [300]), [0, 65535, 301]),
        (png([[[1, 2, 3], [1, 2, 4]]], 8, COLOUR, [1, 2, 3]), [[255] * 3, [1, 2, 4]]),
    ],
    ids=range(9),
)
def test_transparency_shows_white(data, expected):
    assert noticed(data, "over white").tolist() == [expected]


def test_a_16_bit_transparent_colour_is_told_from_its_near_twin():
    data = png([[[256, 512, 768], [256, 512, 769]]], 16, COLOUR, [256, 512, 768])
    assert noticed(data, "16-bit", "over white").tolist() == [[[255] * 3, [1, 2, 3]]]


@pytest.mark.parametrize(("format", "key"), [("GIF", 0), ("PNG", 0), ("PNG", b"\0\xff")])
def test_a_transparent_palette_entry_shows_white(format, key):
    image = Image.fromarray(np.array([[0, 1]], np.uint8))
    image.putpalette([200, 0, 0, 0, 150, 0])
    data = saved(image, format, transparency=key)
    assert noticed(data, "over white").tolist() == [[[255] * 3, [0, 150, 0]]]


def test_an_opaque_alpha_channel_changes_nothing():
    colour = noise(4, 5, 3)
    assert np.array_equal(as_viewed(Image.fromarray(colour).convert("RGBA")), colour)


@pytest.mark.parametrize("mode", sorted(set(Image.MODES) - {"F"}))
def test_every_mode_of_pillows_is_taken(mode):
    with pytest.warns(Notice) if mode[-1] in "Aa" else nullcontext():
        pixels = as_viewed(Image.new(mode, (3, 2), (0, 0) if mode == "PA" else 0))
    assert pixels.shape in [(2, 3), (2, 3, 3)]
    assert pixels.dtype == (np.uint16 if mode[0] == "I" else np.uint8)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("format", ["PNG", "TIFF", "WEBP"])
def test_exif_orientation_is_applied_once(format, orientation):
    image = Image.fromarray(noise(3, 5, 3))
    image.getexif()[274] = orientation
    data = saved(image, format, exif=image.getexif(), lossless=True)
    assert np.array_equal(parse_picture(data), ImageOps.exif_transpose(image))


def test_damaged_exif_is_passed_over():
    image = Image.fromarray(noise(3, 5))
    assert np.array_equal(parse_picture(saved(image, "PNG", exif=b"Exif\0\0junk....")), image)


def test_of_an_animation_the_first_frame_is_taken():
    first, second = (Image.new("L", (2, 1), level) for level in (10, 200))
    data = saved(first, "PNG", save_all=True, append_images=[second])
    assert noticed(data, "several frames").tolist() == [[10, 10]]


def test_a_wide_gamut_profile_is_applied():
    adobe_rgb = Image.open(Path(skimage.data.data_dir, "rocket.jpg")).info["icc_profile"]
    data = saved(Image.new("RGB", (1, 1), (128, 64, 64)), "PNG", icc_profile=adobe_rgb)
    # Gamma 563/256, then the matrix from Adobe RGB to sRGB: red 1.398 R - 0.398 G.
    assert np.allclose(noticed(data, "to sRGB"), (146, 62, 62), atol=1)


def test_profiles_that_change_nothing_are_silent_and_a_damaged_one_is_not():
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    for pixels in photograph(colour=True), photograph():
        data = saved(Image.fromarray(pixels), "PNG", icc_profile=srgb)
        assert np.array_equal(parse_picture(data), pixels)
    data = saved(Image.new("RGB", (1, 1), (1, 2, 3)), "PNG", icc_profile=srgb[:150])
    assert noticed(data, "damaged").tolist() == [[[1, 2, 3]]]


def test_viewing_an_image_twice_gives_the_same():
    image = Image.open(io.BytesIO(png([[[999, 65535]]], 16, GREY_ALPHA)))
    assert as_viewed(image).tolist() == as_viewed(image).tolist() == [[999]]


@needs_shared
def test_all_of_pngsuite_looks_as_pillow_draws_it_over_white():
    paths = sorted(SHARED.glob("formats/pngsuite/*.png"))
    with pytest.warns(Notice):
        pictures = [read_picture(path) for path in paths]
    for path, pixels in zip(paths, pictures, strict=True):
        image = ImageOps.exif_transpose(Image.open(path))
        if image.mode == "I;16":
            image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
        drawn = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
        seen = np.atleast_3d(pixels / (257 if pixels.itemsize == 2 else 1))
        assert np.abs(seen - np.asarray(drawn)[..., :3]).max() < 2, path.name
        assert (pixels.itemsize == 2) == path.stem.endswith(("0g16", "4a16")), path.name


@needs_shared
@pytest.mark.parametrize("orientation", [3, 6, 7])
def test_a_turned_photograph_matches_the_upright_one(orientation):
    upright, turned = (
        read_picture(SHARED / f"formats/orientation/Landscape_{n}.jpg") for n in (1, orientation)
    )
    assert psnr(upright[:300], turned[:300]) > 30
