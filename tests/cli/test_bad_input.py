"""Bad input exits with 1 and bad usage with 2; either way the folder stays as it was."""

import struct
import zlib
from pathlib import Path

import pytest

import dstr
from command_line import run
from dstr.core.header import Header
from pictures import photograph


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def png_that_claims(width, height):
    data = Path("grey.png").read_bytes()
    chunk = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + chunk + struct.pack(">I", zlib.crc32(chunk)) + data[33:]


@pytest.fixture(autouse=True)
def files(in_scratch_folder):
    good = dstr.encode(photograph(48, 32))
    for name, data in {
        "good.dstr": good,
        "cut.dstr": good[:-20],
        "huge.dstr": Header(60000, 60000, "compact", "grey").pack(),
        "cut.png": Path("colour.png").read_bytes()[:900],
        "huge.png": png_that_claims(20000, 20000),
        "wide.png": png_that_claims(70000, 1),
        "empty": b"",
        "dump": bytes(320 * 240),
    }.items():
        Path(name).write_bytes(data)
    Path("link.dstr").symlink_to("grey.png")
    before = contents()
    yield
    assert contents() == before


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("encode none.png a.dstr", "error: none.png: No such file"),
        ("encode grey.png none/a.dstr", "none/a.dstr: No such file"),
        ("encode empty a.dstr", "empty"),
        ("encode cut.png good.dstr", "cut.png: cannot read the picture: image file is truncated"),
        ("encode dump a.dstr", "--raw"),
        ("encode good.dstr a.dstr", "dstr decode"),
        ("encode huge.png a.dstr", "limit of 128000000"),
        ("encode wide.png a.dstr", "65535"),
        ("encode grey.png a.dstr --max-pixels 100", "limit of 100"),
        ("encode grey.png grey.png", "also an input"),
        ("encode grey.png link.dstr", "also an input"),
        ("encode grey.png colour.png", "a picture's name"),
        ("encode grey.png colour.png good.dstr", "need a folder"),
        ("encode grey.png colour.png -", "need a folder"),
        ("encode grey.png a.dstr --max-bytes 5", "the smallest file is"),
        ("encode grey.png a.dstr --quantizer gauss", "does not apply"),
        ("encode grey.png a.dstr --tables none", "none: No such file"),
        ("encode dump a.dstr --raw 320x240 --format yuyv", "--format gray, or --raw "),
        ("encode dump a.dstr --raw 640x480", "--raw 320x240"),
        ("encode dump a.dstr --raw 318x240", "--stride 320"),
        ("encode dump a.dstr --raw 0x240", "1 to 65535"),
        ("decode cut.dstr a.png", "cut.dstr: "),
        ("decode grey.png a.png", "not a dstr file"),
        ("decode empty a.png", "empty: "),
        ("decode huge.dstr a.png", "limit of 128000000"),
        ("decode good.dstr good.dstr", "also an input"),
        ("decode good.dstr a.doc", ".png"),
        ("decode good.dstr a.png --format gray", "contradicts --format"),
        ("decode good.dstr a.png --to jpg", "contradicts --to"),
        ("decode good.dstr a.png --rebuild four", "does not apply"),
        ("encode grey.png a.hex --packet-size 51 --lossless", "compact mode"),
        ("simulate grey.png grey.png", "also an input"),
        ("simulate grey.png a.png --loss 1", "were lost"),
        ("info grey.png", "not a dstr file"),
    ],
)
def test_bad_input_gets_one_line_that_names_the_cause(line, message):
    errors = run(*line.split(), expect=1).errors
    assert message in errors
    assert errors.count("\n") == 1


@pytest.mark.parametrize(
    "line",
    [
        "transcode",
        "encode grey.png",
        "encode grey.png a.dstr --sharpen",
        "encode grey.png a.dstr --mode best",
        "encode grey.png a.dstr --block 7",
        "encode grey.png a.dstr --quality 0",
        "encode grey.png a.dstr --quality 50 --bpp 1",
        "encode grey.png a.dstr --quality 50 --lossless",
        "encode dump a.dstr --raw 320",
        "encode dump a.dstr --format gray",
        "encode grey.png a.hex --packet-size 31",
        "encode grey.png a.hex --parity 2",
        "encode grey.png a.hex --base64",
        "simulate grey.png a.png --loss 10",
        "decode good.dstr - --to png --format gray",
    ],
)
def test_bad_usage_shows_the_usage(line):
    assert "Usage" in run(*line.split(), expect=2).errors
