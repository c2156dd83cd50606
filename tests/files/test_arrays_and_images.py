"""`dstr.encode` takes arrays in any layout and Pillow's images, and Pillow takes dstr's files."""

import io

import numpy as np
import pytest
from PIL import Image

import dstr
import dstr.pillow
from dstr.images.viewing import Notice
from pictures import noise, photograph

PICTURES = {
    "grey": photograph(45, 33),
    "colour": photograph(45, 33, colour=True),
    "16-bit": noise(9, 11, dtype=np.uint16),
}
LAYOUTS = {
    "Fortran": np.asfortranarray,
    "strided": lambda pixels: pixels.repeat(2, axis=0).repeat(3, axis=1)[::2, ::3],
    "backwards": lambda pixels: pixels[::-1, ::-1].copy()[::-1, ::-1],
    "read-only": lambda pixels: np.frombuffer(pixels.tobytes(), pixels.dtype).reshape(pixels.shape),
    "big-endian": lambda pixels: pixels.astype(pixels.dtype.newbyteorder(">")),
    "Pillow": Image.fromarray,
}
every_picture = pytest.mark.parametrize("pixels", PICTURES.values(), ids=PICTURES)


@every_picture
@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_the_layout_in_memory_changes_no_byte(pixels, layout):
    assert dstr.encode(layout(pixels)) == dstr.encode(pixels.copy())


def test_an_image_is_coded_as_it_is_viewed():
    with pytest.warns(Notice, match="over white"):
        data = dstr.encode(Image.new("RGBA", (3, 2)), lossless=True)
    assert (dstr.decode(data) == 255).all()


def test_floats_are_refused_with_advice():
    with pytest.raises(ValueError, match="astype"):
        dstr.encode(np.ones((4, 4)))
    with pytest.raises(ValueError, match="16-bit grey"):
        dstr.encode(Image.new("F", (4, 4)))


@every_picture
def test_pillow_saves_and_opens_the_format(pixels, tmp_path):
    source = Image.fromarray(pixels)
    source.save(tmp_path / "x.DSTR", quality=60, dpi=(72, 72))
    data = dstr.encode(pixels, quality=60)
    assert (tmp_path / "x.DSTR").read_bytes() == data
    with Image.open(tmp_path / "x.DSTR") as image:
        assert (image.format, image.mode, image.size) == ("DSTR", source.mode, source.size)
        assert image.info["mode"] == dstr.info(data).mode
        assert np.array_equal(image, dstr.decode(data))


def test_what_another_format_says_of_itself_is_no_option(tmp_path):
    Image.fromarray(PICTURES["colour"]).save(tmp_path / "x.jpg", progressive=True)
    image = Image.open(tmp_path / "x.jpg")
    image.info |= {"quality": "good", "mode": "night"}  # as a PNG's text might
    for options in image.info, {"progressive": True, "optimize": True}:
        image.save(tmp_path / "x.dstr", **options)
        assert (tmp_path / "x.dstr").read_bytes() == dstr.encode(image)
    image.save(tmp_path / "x.dstr", mode="fixed", progressive=True)
    assert dstr.info((tmp_path / "x.dstr").read_bytes()).progressive


@pytest.mark.parametrize(
    "options", [{}, {"mode": "fixed"}, {"mode": "subband"}, {"lossless": True}]
)
def test_a_dstr_image_is_saved_again_with_its_own_info(options, tmp_path):
    image = Image.open(io.BytesIO(dstr.encode(PICTURES["grey"], **options)))
    image.save(tmp_path / "x.dstr", **image.info)
    assert options.items() <= dstr.info((tmp_path / "x.dstr").read_bytes()).items()


def test_pillow_passes_options_to_the_decoder():
    data = dstr.encode(PICTURES["grey"], quality=10)
    image = Image.open(io.BytesIO(data))
    image.options["enhance"] = True
    assert np.array_equal(image, dstr.decode(data, enhance=True))


@pytest.mark.parametrize("length", [8, -10])
def test_pillow_raises_its_usual_error_for_a_cut_file(length):
    with pytest.raises(OSError, match=r"truncated|cut"):
        Image.open(io.BytesIO(dstr.encode(PICTURES["grey"])[:length])).load()


def test_a_refused_option_leaves_no_file(tmp_path):
    with pytest.raises(ValueError, match="quality"):
        Image.new("L", (4, 4)).save(tmp_path / "x.dstr", quality=0)
    assert not list(tmp_path.iterdir())
