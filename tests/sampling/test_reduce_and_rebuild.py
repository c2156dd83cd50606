"""Sampling on its own, with no coding in between."""

import numpy as np
import pytest

from dstr.core.frame import Frame
from dstr.core.sampling import reduce as reducing
from dstr.core.sampling.rebuild import WAYS, rebuild
from dstr.images.arrays import to_frame, to_pixels
from dstr.jit import running_kernels_on
from dstr_reference import sampling
from dstr_tools.verify.backends.ranges import RangeCheck
from pictures import noise, photograph

SHAPES = [(1, 1), (1, 6), (7, 1), (2, 2), (2, 5, 3), (13, 18), (12, 17, 3)]
FITTING = [(name, way) for name, ways in sampling.REBUILDS.items() for way in ways]


def reduce(frame, sampling):
    kept = reducing.reduce(frame, sampling)
    kept.reserve(kept.height)
    kept.fetch(0, kept.height)
    return kept


def reduced(pixels, name):
    return to_pixels(reduce(to_frame(pixels), name))


def rebuilt(pixels, name, way):
    source = to_frame(pixels)
    frame = Frame(source.width, source.height, source.format).allocate()
    rebuild(frame, reduce(source, name), name, way)
    return to_pixels(frame)


@pytest.mark.parametrize("pixels", [*(noise(*s) for s in SHAPES), noise(21, 30, dtype=np.uint16)])
def test_halving_follows_the_reference(pixels):
    error = abs(reduced(pixels, "half").astype(int) - sampling.reduce(pixels, "half"))
    assert error.max() <= max(1, np.iinfo(pixels.dtype).max / 2000)  # the taps have 12 bits


def test_halving_keeps_a_level_and_removes_the_finest_stripes():
    assert (reduced(np.full((9, 9), 65535, np.uint16), "half") == 65535).all()
    stripes = np.tile(np.uint8([28, 228]), (4, 20))
    assert abs(reduced(stripes, "half")[:, 4:-4] - 128.0).max() <= 2


@pytest.mark.parametrize("sign", [1, -1])
def test_the_worst_picture_to_halve_stays_in_range(sign):
    taps = np.pad(sampling.LOW_PASS, 1)
    pixels = (sign * np.outer(taps, taps) > 0).astype(np.uint16) * 65535
    with running_kernels_on(RangeCheck()):
        assert reduced(pixels, "half")[4, 4] == (65535 if sign > 0 else 0)


def test_orthogonal_keeps_columns_and_zigzag_a_chequerboard():
    pixels = np.arange(10, dtype=np.uint8).reshape(2, 5)
    assert reduced(pixels, "orthogonal").tolist() == [[0, 2, 4], [5, 7, 9]]
    assert reduced(pixels, "zigzag").tolist() == [[0, 2, 4], [6, 8, 9]]


@pytest.mark.parametrize(("name", "way"), FITTING)
def test_rebuilding_equals_the_reference_and_stays_in_its_buffers(name, way):
    for pixels in *(noise(*shape) for shape in SHAPES), photograph(25, 20):
        expected = sampling.rebuild(sampling.reduce(pixels, name), pixels.shape[1], name, way)
        assert np.array_equal(rebuilt(pixels, name, way), expected)
        with running_kernels_on(RangeCheck()):
            assert np.array_equal(rebuilt(pixels, name, way), expected)


@pytest.mark.parametrize(
    ("left", "right", "above", "below", "expected"),
    [
        (10, 36, 50, 60, (10, 23, 55, 39, 55)),  # a step of 26 across: an upright edge
        (10, 35, 50, 61, (10, 23, 56, 39, 39)),  # a step of 25 is none
        (10, 20, 50, 90, (10, 15, 70, 43, 15)),  # a level edge
        (10, 90, 50, 90, (10, 50, 70, 60, 60)),  # both
    ],
)
def test_the_papers_rules(left, right, above, below, expected):
    pixels = np.zeros((3, 4), np.uint8)
    pixels[1, 1], pixels[1, 3], pixels[0, 2], pixels[2, 2] = left, right, above, below
    assert tuple(rebuilt(pixels, "zigzag", way)[1, 2] for way in WAYS[:5]) == expected


def test_test_2_follows_a_thin_line_that_test_1_cannot_see():
    pixels = np.zeros((9, 10), np.uint8)
    pixels[:, 5] = 200
    assert (rebuilt(pixels, "zigzag", "test-2")[:, 5] == 200).all()
    assert (rebuilt(pixels, "zigzag", "test-1")[::2, 5] == 100).all()
