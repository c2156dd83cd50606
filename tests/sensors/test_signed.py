"""Signed samples come back signed, and are coded as well as the same scene above zero."""

import io

import numpy as np
import pytest
import tifffile
from PIL import Image

import dstr
import dstr.pillow
import dstr_reference
from command_line import run
from pictures import noise, photograph

FROST = photograph(32, 24).astype(np.int16) - 120
RAISED = (FROST.astype(int) + 32768).astype(np.uint16)
WAYS = [{"lossless": True}, {"max_error": 2}, {"quality": 80}, {"bpp": 2}, {"sampling": "half"}]


@pytest.mark.parametrize("codec", [dstr, dstr_reference])
@pytest.mark.parametrize("options", WAYS)
def test_signs_cost_one_byte_and_no_accuracy(codec, options):
    signed, unsigned = (codec.encode(pixels, **options) for pixels in (FROST, RAISED))
    shown = dstr.decode(signed)
    assert shown.dtype == dstr_reference.decode(signed).dtype == np.int16
    assert np.abs(dstr_reference.decode(signed) - shown).max() <= 2
    assert np.std(shown - FROST) <= 1.05 * np.std(dstr.decode(unsigned).astype(int) - RAISED)
    assert abs(np.mean(shown - FROST)) < 1
    assert len(signed) <= len(unsigned) + (3 if "bpp" in options else 1)
    assert (dstr.info(signed).signed, dstr.info(unsigned).signed) == (True, False)


@pytest.mark.parametrize("order", "<>")
def test_lossless_is_exact_over_the_whole_range(order):
    pixels = noise(9, 11, dtype=np.uint16).view(np.int16).astype(order + "i2")
    pixels[0, :2] = -32768, 32767
    before = pixels.copy()
    assert np.array_equal(dstr.decode(dstr.encode(pixels, lossless=True)), before)
    assert np.array_equal(pixels, before)


def test_the_option_says_what_a_buffer_or_a_file_cannot():
    data = dstr.encode(FROST, max_error=1)
    shape = {"format": dstr.GRAY16, "size": (32, 24), "max_error": 1}
    for frame in FROST.tobytes(), io.BytesIO(FROST.tobytes()):
        assert dstr.encode(frame, signed=True, **shape) == data
    assert dstr.encode(FROST, **shape) == data
    assert dstr.encode(FROST, signed=False) == dstr.encode(FROST.view(np.uint16))
    assert dstr_reference.encode(FROST.view(np.uint16), signed=True, max_error=1) == data


def test_only_16_bit_grey_has_signs():
    with pytest.raises(ValueError, match="GRAY16"):
        dstr.encode(photograph(8, 8), signed=True)
    with pytest.raises(ValueError, match="int16"):
        dstr.encode(np.zeros((4, 4), np.int8))
    words = noise(4, 6, dtype=np.uint16)
    coded = (dstr.encode(w, format=dstr.RGB565_LE) for w in (words, words.view(np.int16)))
    assert len(set(coded)) == 1


def test_enlarging_keeps_the_signs():
    large = dstr.enlarge(FROST)
    assert large.dtype == np.int16
    assert np.array_equal(large, dstr.enlarge(RAISED).astype(int) - 32768)


def test_a_tiff_and_a_dump_go_through_the_command_line():
    file = io.BytesIO()
    tifffile.imwrite(file, FROST)
    data = run("encode", "-", "-", "--lossless", stdin=file.getvalue()).data
    back = tifffile.imread(io.BytesIO(run("decode", "-", "-", "--to", "tif", stdin=data).data))
    assert (back.dtype, back.tolist()) == (np.int16, FROST.tolist())
    raw = "--raw", "32x24", "--format", "gray16_be", "--signed", "--lossless"
    assert run("encode", "-", "-", *raw, stdin=FROST.astype(">i2").tobytes()).data == data


@pytest.mark.parametrize("pixels", [FROST, abs(FROST)])
def test_pillow_opens_a_signed_file_and_saves_it_again(pixels, tmp_path):
    data = dstr.encode(pixels, lossless=True)
    image = Image.open(io.BytesIO(data))
    assert np.array_equal(image, pixels)
    image.save(tmp_path / "x.dstr", lossless=True)
    assert (tmp_path / "x.dstr").read_bytes() == data
