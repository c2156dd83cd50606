"""Dead pixels and rows of telemetry do not set a 16-bit picture's step."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis.extra.numpy import array_shapes, arrays

import dstr
import dstr_reference
from command_line import run
from dstr.core.subband.span import spans
from dstr.images.arrays import to_frame
from dstr_reference.subband.quantizer import scene_span
from pictures import noise, photograph

SCENE = photograph(80, 60).astype(np.uint16) * 3 + 29000
TELEMETRY = noise(4, 80, dtype=np.uint16) * (noise(4, 80) < 90)
FAULTS = {
    "a dead pixel": (np.s_[20, 30], 0),
    "a hot corner": (np.s_[0, 0], 65535),
    "many dead pixels": (np.s_[::9, ::29], 0),
    "a cluster": (np.s_[9:12, 9:12], 65535),
    "a dead column": (np.s_[:, 41], 0),
    "a row of telemetry": (np.s_[0], TELEMETRY[0]),
    "four rows of it": (np.s_[-4:], TELEMETRY),
}


@pytest.mark.parametrize("codec", [dstr, dstr_reference])
@pytest.mark.parametrize(("where", "values"), FAULTS.values(), ids=FAULTS)
def test_the_error_elsewhere_stays_as_it_was(codec, where, values):
    faulty = SCENE.copy()
    faulty[where] = values
    data = codec.encode(faulty)
    sound = faulty == SCENE
    with_fault, without = (dstr.decode(each) - 1.0 * SCENE for each in (data, dstr.encode(SCENE)))
    assert with_fault[sound].std() < 1.2 * without[sound].std()
    assert dstr.info(data).version == 1
    assert np.abs(dstr.decode(dstr.encode(faulty, max_error=3)) - 1.0 * faulty).max() == 3


def test_one_dead_pixel_of_64_is_an_outlier_too():
    pixels = SCENE[::7, ::10][:8].copy()
    step = dstr.info(dstr.encode(pixels)).step
    pixels[3, 3] = 0
    assert dstr.info(dstr.encode(pixels)).step <= step


def test_a_hot_object_is_part_of_the_scene():
    pixels = SCENE.copy()
    pixels[10:16, 10:16] = 40000
    assert spans(to_frame(pixels))[2] == np.ptp(pixels)


@settings(deadline=None, max_examples=60)
@given(arrays("u2", array_shapes(min_dims=2, max_dims=2, max_side=45)))
def test_the_kernel_measures_what_the_reference_does(pixels):
    assert spans(to_frame(pixels)) == (pixels.min(), pixels.max(), scene_span(pixels))


@pytest.mark.parametrize("options", [["--lossless"], ["--max-error", 0], ["--quality", 100]])
def test_a_pgm_of_14_bits_comes_back_with_its_numbers(options):
    pixels = SCENE // 8
    pgm = b"P5 80 60 16383\n" + pixels.astype(">u2").tobytes()
    shown = dstr.decode(run("encode", "-", "-", *options, stdin=pgm).data)
    assert np.abs(shown - 1.0 * pixels).max() <= ("--quality" in options)
