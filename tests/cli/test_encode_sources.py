"""The flags of `dstr encode` that choose what is read, and how it is cut up."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import dstr
from command_line import run
from pictures import noise, photograph

COLOUR = photograph(48, 32, colour=True)


@pytest.mark.parametrize("crop", ["3,5,20,11", " 3, 5, 20, 11"])
def test_a_crop_in_grey_is_the_librarys_and_its_own_size_is_reported(crop):
    options = "--crop", crop, "--chroma", "4:0:0", "--max-error", 0
    assert "20x11" in run("encode", "colour.png", "a.dstr", *options).text
    expected = dstr.encode(COLOUR, crop=(3, 5, 20, 11), chroma="4:0:0", max_error=0)
    assert Path("a.dstr").read_bytes() == expected


def test_a_folders_jpeg_files_go_through_the_boards_reader():
    Path("in").mkdir()
    for name in "a.JPG", "b.png":
        Image.fromarray(COLOUR).save(Path("in", name))
    run("encode", "in", "out/", "--format", "JPEG", "--size", "24x16")
    expected = dstr.encode(Path("in/a.JPG").read_bytes(), format=dstr.JPEG, size=(24, 16))
    assert [path.read_bytes() for path in Path("out").iterdir()] == [expected]
    assert "48x32" in run("encode", "in/a.JPG", "a.hex", "--format=jpeg", "--packet-size=51").text


def test_fragments_carry_all_16_bits_and_their_parity():
    pixels = noise(6, 8, dtype=np.uint16)
    Image.fromarray(pixels).save("deep.png")
    outcome = run("encode", "deep.png", "a.hex", "--lossless", "--fragments", 11, "--parity", 2)
    pieces = [bytes.fromhex(line) for line in Path("a.hex").read_text().split()]
    assert pieces == dstr.fragments(dstr.encode(pixels, lossless=True), 11, parity=2)
    assert f"{len(pieces)} fragments" in outcome.text
    assert not outcome.errors


@pytest.mark.parametrize("paths", [("grey.png", "grey.dstr"), ("grey.png", "colour.png", "./")])
def test_the_key_is_never_overwritten(paths):
    key = dstr.encode(COLOUR)
    Path("grey.dstr").write_bytes(key)
    assert "also an input" in run("encode", *paths, "--key", "grey.dstr", expect=1).errors
    assert Path("grey.dstr").read_bytes() == key


@pytest.mark.parametrize(
    ("flags", "status", "named"),
    [
        ("--crop 1,2,3", 2, "X,Y,W,H"),
        ("--crop=-1,2,3,4", 2, "X,Y,W,H"),
        ("--crop 40,0,9,9", 1, "48x32"),
        ("--size 24x16", 2, "--format jpeg"),
        ("--format jpeg --raw 48x32", 2, "--size"),
        ("--format jpeg", 1, "JPEG"),
        ("--max-error 2 --quality 50", 2, "only one"),
        ("--max-error 2", 1, "4:0:0"),
        ("--signed", 1, "GRAY16"),
        ("--fragments 20 --packet-size 51", 2, "--fragments"),
        ("--fragments 10", 2, "11"),
        ("--key none.dstr", 1, "none.dstr: No such file"),
    ],
)
def test_a_flag_that_cannot_be_met_is_named_and_nothing_is_written(flags, status, named):
    assert named in run("encode", "colour.png", "a.dstr", *flags.split(), expect=status).errors
    assert not Path("a.dstr").exists()


def test_a_folder_of_frames_is_coded_against_one_key():
    Path("frames").mkdir()
    Path("colour.png").rename("frames/later.png")
    key = dstr.encode(COLOUR)
    Path("first.dstr").write_bytes(key)
    run("encode", "frames/", "out/", "--key", "first.dstr")
    data = Path("out/later.dstr").read_bytes()
    assert data == dstr.encode(COLOUR, key=key)
    assert len(data) < len(key) / 4
