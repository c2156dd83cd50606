"""Files, crops, grey and `out`: the same bytes as from a buffer, with no frame in RAM."""

import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dstr
from dstr_tools.firmware.micropython import run_script
from dstr_tools.measures.metrics import psnr
from dstr_tools.verify.cases.pictures import in_format
from pictures import noise, photograph

CODINGS = [
    {"quality": 70},
    {"max_bytes": 500, "transform": "dct"},
    {"max_bytes": 45},  # only half sampling fits
    {"perceptual": True, "chroma": "4:4:4"},
    {"mode": "fixed", "transform": "lot", "block": 16},
    {"mode": "fixed", "classifier": "segmentation", "sampling": "zigzag"},
    {"mode": "subband", "max_bytes": 900},
    {"lossless": True},
]
codings = pytest.mark.parametrize("options", CODINGS, ids=str)
PICTURE = photograph(70, 90, colour=True)
FRAME = in_format(PICTURE, dstr.RGB565_BE)
SHAPE = {"format": dstr.RGB565_BE, "size": (70, 90)}


class Camera:
    """Its reads come back short, and `later` takes the place of its bytes after one pass."""

    def __init__(self, data, later=None):
        self.file, self.later, self.passes = io.BytesIO(data), later, 0

    def seek(self, at):
        assert at == 0
        self.passes += self.file.tell() > 0
        if self.passes and self.later:
            self.file = io.BytesIO(self.later)
        self.file.seek(0)

    def readinto(self, buffer):
        return self.file.readinto(memoryview(buffer)[: 1 + self.file.tell() % 301])


@pytest.fixture(autouse=True)
def no_room_to_spare(monkeypatch):
    """As on a small board: no stage keeps its rows, and no packet is kept."""
    for module in "sources.strips", "packets.budget":
        monkeypatch.setattr(f"dstr.core.{module}.has_room", lambda size: False)


@codings
def test_a_file_gives_the_bytes_of_a_buffer(options, monkeypatch):
    from_file = dstr.encode(Camera(FRAME.tobytes()), **SHAPE, **options)
    monkeypatch.undo()
    assert from_file == dstr.encode(FRAME, format=dstr.RGB565_BE, **options)


@pytest.mark.parametrize("options", [{"parity": 2}, {"max_packets": 9}, {"max_bytes": 60}])
def test_packets_from_a_file_are_those_that_a_host_keeps(options, monkeypatch):
    from_file = dstr.encode_packets(Camera(FRAME.tobytes()), 51, **SHAPE, **options)
    monkeypatch.undo()
    assert from_file == dstr.encode_packets(FRAME, 51, format=dstr.RGB565_BE, **options)


@settings(max_examples=40, deadline=None)
@given(st.sampled_from(CODINGS[:2] + CODINGS[3:]), st.data())
def test_a_crop_is_the_picture_cut_beforehand(options, data):
    x, y = data.draw(st.integers(0, 69)), data.draw(st.integers(0, 89))
    width, height = data.draw(st.integers(1, 70 - x)), data.draw(st.integers(1, 90 - y))
    cut = dstr.encode(FRAME[y : y + height, x : x + width], format=dstr.RGB565_BE, **options)
    for source in FRAME.tobytes(), Camera(FRAME.tobytes()):
        assert dstr.encode(source, crop=(x, y, width, height), **SHAPE, **options) == cut


def test_a_crop_may_split_the_pairs_of_yuyv():
    data = dstr.encode(
        in_format(PICTURE, dstr.YUYV), format=dstr.YUYV, crop=(3, 2, 41, 30), quality=95
    )
    assert psnr(PICTURE[2:32, 3:44], dstr.decode(data)) > 34


@pytest.mark.parametrize("format", [dstr.RGB888, dstr.BGR888, dstr.RGB565_LE, dstr.UYVY])
def test_grey_is_taken_from_any_format(format):
    data = dstr.encode(in_format(PICTURE, format), format=format, chroma="4:0:0", lossless=True)
    luma = PICTURE @ [0.299, 0.587, 0.114]
    assert np.abs(dstr.decode(data) - luma).max() < (6 if format == dstr.RGB565_LE else 1.1)


@pytest.mark.parametrize(
    "crop", [(0, 0, 71, 1), (-1, 0, 5, 5), (3, 3, 0, 5), (1, 2, 3), "0,0,8,8", 0]
)
def test_a_bad_crop_is_named(crop):
    with pytest.raises(ValueError, match="crop="):
        dstr.encode(PICTURE, crop=crop)


@codings
def test_out_is_filled_and_never_passed(options):
    data = dstr.encode(PICTURE, **options)
    memory = bytearray(b"\xa5" * (len(data) + 8))
    assert dstr.encode(PICTURE, out=memoryview(memory)[:-8], **options) == data
    assert memory == data + b"\xa5" * 8
    for size in 0, 20, len(data) - 1:
        with pytest.raises(
            ValueError, match=f"out has {size} bytes, but the file takes {len(data)}"
        ):
            dstr.encode(PICTURE, out=bytearray(size), **options)


def test_a_file_that_outgrows_the_guess_is_coded_again():
    pixels = noise(64, 64)
    for quality in 5, 50, 100:
        roomy = dstr.encode(pixels, quality=quality, out=bytearray(20_000))
        assert dstr.encode(pixels, quality=quality) == roomy


def test_a_source_that_ends_early_or_changes_is_named():
    whole = FRAME.tobytes()
    with pytest.raises(
        ValueError, match="has 6300 bytes, but 70x90 RGB565_BE needs 12600; is it GRAY"
    ):
        dstr.encode(Camera(whole[:6300]), **SHAPE)
    other = whole[:5000] + bytes([whole[5000] ^ 1]) + whole[5001:]
    for call, options in (dstr.encode, {"max_bytes": 700}), (dstr.encode_packets, {}):
        for crop in None, (0, 10, 70, 40):
            with pytest.raises(ValueError, match="the frame changed"):
                call(Camera(whole, other), crop=crop, **SHAPE, **options)


def test_a_board_allocates_nothing_for_a_row(tmp_path):
    """With the collector off, eight times the rows take no more. Its `send` keeps nothing."""
    (tmp_path / "frame").write_bytes(in_format(np.full((512, 64, 3), 90, "u1"), 4).tobytes())
    script = """
import gc, udstr
file, out, row = open("frame", "rb"), bytearray(4000), memoryview(bytearray(128))
def streamed(height):
    encoder = udstr.Encoder(64, height, len, 4)
    for _ in range(height):
        encoder.write(row)
    encoder.close()
def coded(**options):
    return lambda height: udstr.encode(file, 64, height, 4, out=out, **options)
def allocated(call, height):
    gc.collect()
    gc.disable()
    before = gc.mem_alloc()
    call(height)
    gc.enable()
    return gc.mem_alloc() - before
stages = coded(chroma="4:0:0"), coded(sampling="half"), coded(crop=(2, 3, 40, 40))
for call in (streamed, coded()) + stages:
    call(64)
    print(allocated(call, 512) - allocated(call, 64))
"""
    growth = [int(line) for line in run_script(script, tmp_path).split()]
    assert len(growth) == 5 and max(growth) < 448  # an object for each row would take 32 times that
