"""Dumps in the layouts of video hardware, which only the host reads."""

import numpy as np
import pytest

import dstr
from command_line import run
from dstr.images import Notice
from dstr_tools.files.raw_dumps import DUMP_NAMES, parse_dump
from pictures import noise

pytestmark = pytest.mark.filterwarnings("error::dstr.images.Notice")

Y, CB, CR = noise(5, 6), noise(3, 3, seed=1), noise(3, 3, seed=2)
CB_422, CR_422 = (plane.repeat(2, axis=0)[:5] for plane in (CB, CR))


def woven(*planes):
    return np.dstack(planes).reshape(len(planes[0]), -1)


YUYV = woven(Y[:, ::2], CB_422, Y[:, 1::2], CR_422).reshape(5, 6, 2)
PLANES = {
    "i420": [Y, CB, CR],
    "yv12": [Y, CR, CB],
    "nv12": [Y, woven(CB, CR)],
    "nv21": [Y, woven(CR, CB)],
    "i422": [Y, CB_422, CR_422],
    "nv16": [Y, woven(CB_422, CR_422)],
    "yvyu": [woven(Y[:, ::2], CR_422, Y[:, 1::2], CB_422)],
    "vyuy": [woven(CR_422, Y[:, ::2], CB_422, Y[:, 1::2])],
    "yuyv": [YUYV.reshape(5, -1)],
}


@pytest.mark.parametrize("name", PLANES)
def test_every_layout_of_one_picture_gives_one_file(name):
    dump = b"".join(plane.tobytes() for plane in PLANES[name])
    coded = run("encode", "-", "-", "--raw", "6x5", "--format", name.upper(), stdin=dump)
    assert coded.data == dstr.encode(YUYV, format=dstr.YUYV)


@pytest.mark.parametrize("name", PLANES)
def test_padding_to_the_right_and_below_is_cut_off(name):
    padded = [
        np.pad(plane, ((0, {5: 11, 3: 5}[len(plane)]), (0, plane.shape[1] // 3)))
        for plane in PLANES[name]
    ]
    dump = b"".join(plane.tobytes() for plane in padded)
    with pytest.warns(Notice, match="16 rows"):
        pixels = parse_dump(dump, 6, 5, DUMP_NAMES.index(name), padded[0].shape[1])
    assert np.array_equal(pixels, YUYV)
    with pytest.raises(ValueError, match=f"--stride {padded[0].shape[1]}"):
        parse_dump(dump, 6, 5, DUMP_NAMES.index(name), None)


def test_big_endian_grey_keeps_its_values():
    pixels = parse_dump(b"\x01\x02\xff\x00", 2, 1, DUMP_NAMES.index("gray16_be"), None)
    assert pixels.tolist() == [[0x0102, 0xFF00]]


@pytest.mark.parametrize(
    ("width", "name", "stride", "message"),
    [
        (32, "gray", None, "--format i420 or yv12 or nv12 or nv21"),
        (16, "nv12", None, "--raw 32x24"),
        (31, "i420", None, "even width"),
        (32, "i420", 33, "even stride"),
    ],
)
def test_a_dump_that_does_not_fit_is_told_what_would(width, name, stride, message):
    with pytest.raises(ValueError, match=message):
        parse_dump(bytes(32 * 24 * 3 // 2), width, 24, DUMP_NAMES.index(name), stride)
