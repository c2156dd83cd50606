"""What cameras do to their files, and what is refused."""

import io
from itertools import cycle

import numpy as np
import pytest
from PIL import Image

import dstr
from dstr.core.sources.jpeg import open_jpeg
from dstr.core.sources.reader import Reader
from dstr_tools.verify.cases.jpeg_files import LAYOUTS, as_jpeg, segments
from jpeg_inputs import Trickle, forged, read, segment
from pictures import noise, photograph

PICTURE = photograph(80, 56, colour=True)
PLAIN = as_jpeg(PICTURE)
RESTARTED = as_jpeg(PICTURE, restart=2)
OLDER = as_jpeg(noise(56, 80, 3), quality=95)
*HEAD, SCAN = segments(PLAIN)
FRAME_AT = PLAIN.index(b"\xff\xc0")


def encode(data, **options):
    return dstr.encode(data, format=dstr.JPEG, **options)


def saved(image, **options):
    file = io.BytesIO()
    image.save(file, "JPEG", **options)
    return file.getvalue()


def with_frame_byte(offset, value):
    return PLAIN[: FRAME_AT + offset] + bytes([value]) + PLAIN[FRAME_AT + offset + 1 :]


def joined(marker):
    """All the tables of one kind in one segment."""
    tables = b"".join(part[4:] for part in HEAD if part[1] == marker)
    return b"".join(part for part in HEAD if part[1] != marker) + segment(marker, tables) + SCAN


QUIRKS = {
    "zeros after": PLAIN + bytes(5000),
    "an older frame after": PLAIN + OLDER[len(PLAIN) :],
    "a whole frame after": PLAIN + OLDER,
    "stale bytes before": b"\0\xff\xd8\x55\xff\xd9\xff" + PLAIN,
    "no Huffman tables": as_jpeg(PICTURE, huffman="absent"),
    "fitted Huffman tables": as_jpeg(PICTURE, huffman="fitted"),
    "Huffman tables in one segment": joined(0xC4),
    "quantizers in one segment": joined(0xDB),
    "restart markers": RESTARTED,
    "a restart after every unit": as_jpeg(PICTURE, restart=1),
    "a restart after every row": as_jpeg(PICTURE, restart=5),
    "a restart marker before the end": as_jpeg(PICTURE, restart=5)[:-2] + b"\xff\xd6\xff\xd9",
    "spare bytes before a restart": RESTARTED.replace(b"\xff\xd3", b"\x12\x34\xff\xff\xff\xd3"),
    "spare bytes before the end": PLAIN[:-2] + b"\x12\x34\x56\xff\xd9",
    "zeros before the end": PLAIN[:-2] + bytes(3000) + b"\xff\xd9",
    "fill before the end": PLAIN[:-2] + b"\xff" * 3000 + b"\xd9",
    "fill between segments": b"\xff\xff".join([*HEAD, SCAN]),
    "zeros between segments": HEAD[0] + b"\0\0".join([*HEAD[1:], SCAN]),
    "EXIF with a thumbnail": PLAIN[:2] + segment(0xE1, b"Exif\0\0" + OLDER) + PLAIN[2:],
    "a comment": PLAIN[:2] + segment(0xFE, b"\xff\xda\xff\xd9") + PLAIN[2:],
    "Adobe's mark for YCbCr": PLAIN[:2] + segment(0xEE, b"Adobe\0d\0\0\0\0\1") + PLAIN[2:],
}


@pytest.mark.parametrize("quirk", QUIRKS)
def test_a_quirk_changes_no_pixel(quirk):
    expected = read(PLAIN)
    assert np.array_equal(read(QUIRKS[quirk]), expected)
    assert np.array_equal(read(Trickle(QUIRKS[quirk], 1)), expected)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_tables_that_stand_in_have_every_code(layout):
    for quality in 30, 100:
        busy = noise(64, 64, 3) * (noise(64, 64, 1, seed=1) > np.arange(0, 256, 4)[:, None])
        absent = as_jpeg(busy, layout, quality, huffman="absent")
        assert np.array_equal(read(absent), read(as_jpeg(busy, layout, quality)))


@pytest.mark.parametrize("most", [1, 7, 10_000])
def test_a_file_gives_the_bytes_of_a_buffer(most):
    options = {"size": (40, 28), "max_bytes": 300}
    assert encode(Trickle(RESTARTED, most), **options) == encode(PLAIN, **options)


@pytest.mark.parametrize("data", [PLAIN, RESTARTED], ids=["plain", "restarted"])
@pytest.mark.parametrize("after", [b"", bytes(20_000), b"\xff" * 99], ids=["end", "zeros", "fill"])
def test_a_jpeg_that_is_cut_anywhere_is_said_to_be(data, after):
    for length in [*range(3, len(data), 23), len(data) - 2, len(data) - 1]:
        with pytest.raises(ValueError, match="cut short"):
            encode(data[:length] + after)


def test_so_is_one_that_runs_on_into_an_older_frame_or_an_end_marker():
    for length in range(700, len(PLAIN) - 20, 97):
        for after in OLDER[length:], b"\xff\xd9":
            with pytest.raises(ValueError, match="cut short"):
                encode(PLAIN[:length] + after)


def test_so_is_one_whose_end_a_crop_does_not_need():
    with pytest.raises(ValueError, match="cut short"):
        encode(PLAIN[:700] + bytes(20_000), crop=(0, 0, 80, 24))


def test_a_jpeg_that_changes_between_passes_is_noticed():
    class Camera(io.BytesIO):
        frames = cycle([PLAIN, PLAIN, as_jpeg(PICTURE[::-1])])

        def seek(self, position):
            super().__init__(next(self.frames))

    source = open_jpeg(Reader(Camera()), 0, 0, "4:2:0")
    source.reserve(1)
    with pytest.raises(ValueError, match="changed between two passes"):
        for y in [*range(56)] * 2:
            source.fetch(y, y + 1)


def test_a_lost_restart_interval_is_noticed():
    start, stop = RESTARTED.index(b"\xff\xd2"), RESTARTED.index(b"\xff\xd3")
    with pytest.raises(ValueError, match="damaged"):
        encode(RESTARTED[:start] + RESTARTED[stop:])


IMAGE = Image.fromarray(PICTURE)
REFUSED = {
    "progressive": saved(IMAGE, progressive=True),
    "CMYK": saved(IMAGE.convert("CMYK")),
    "RGB": saved(IMAGE, keep_rgb=True),
    "16-bit steps": saved(IMAGE, qtables=[[300] * 64] * 2),
    "extended": with_frame_byte(1, 0xC1),
    "lossless": with_frame_byte(1, 0xC3),
    "hierarchical": with_frame_byte(1, 0xC5),
    "arithmetic": with_frame_byte(1, 0xC9),
    "12-bit": with_frame_byte(4, 12),
    "4:1:1": with_frame_byte(11, 0x41),
    "4:4:0": with_frame_byte(11, 0x12),
    "oddly subsampled": with_frame_byte(17, 0x21),
    "several scans": b"".join(HEAD) + segment(0xDA, [1, 1, 0, 0, 63, 0]) + SCAN[14:],
    "damaged": b"".join(part for part in HEAD if part[1] != 0xDB) + SCAN,
    "no JPEG": PICTURE.tobytes(),
    "no JPEG: ": b"",
}


@pytest.mark.parametrize("name", REFUSED)
def test_the_rest_is_refused_by_name(name):
    with pytest.raises(ValueError, match=name):
        encode(REFUSED[name])


def test_a_wrong_size_is_answered_with_the_right_ones():
    with pytest.raises(ValueError, match="at 40x30; its sizes are 80x56, 40x28, 20x14, 10x7"):
        encode(PLAIN, size=(40, 30))


def test_a_few_bytes_that_claim_a_huge_picture_are_refused():
    with pytest.raises(ValueError, match="cut short"):
        encode(forged(10_000, 10_000, [0x11], np.ones((3, 64))))
