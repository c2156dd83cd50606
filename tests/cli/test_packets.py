"""Packet logs on the command line."""

import base64
import json
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import dstr
from command_line import run
from dstr_tools.measures.loss import lose
from dstr_tools.measures.metrics import psnr
from pictures import noise, photograph

COLOUR = photograph(48, 32, colour=True)


@pytest.fixture(scope="module")
def packets():
    return dstr.encode_packets(COLOUR, packet_size=51)


def write_log(lines, encoding="ascii"):
    spelled = (line.hex(" ").upper() if isinstance(line, bytes) else line for line in lines)
    Path("gateway.txt").write_text("\r\n".join(spelled), encoding, newline="")


@pytest.mark.parametrize(
    ("arguments", "parse"),
    [("a.txt", bytes.fromhex), ("a.txt --base64", base64.b64decode), ("a.B64", base64.b64decode)],
)
def test_a_log_holds_one_packet_a_line(arguments, parse):
    name, *encoding = arguments.split()
    options = "--packet-size", 51, "--parity", 2, "--max-packets", 9
    run("encode", "colour.png", name, *options, *encoding)
    expected = dstr.encode_packets(COLOUR, packet_size=51, parity=2, max_packets=9)
    assert list(map(parse, Path(name).read_text().splitlines())) == expected
    run("decode", name, "a.png")
    assert np.array_equal(Image.open("a.png"), dstr.decode_packets(expected))


def test_a_line_that_is_no_packet_is_reported_and_the_rest_decodes(packets):
    write_log(["RSSI: -97 dBm!", "", packets[0][:-3], *packets[1:]], "utf-16")
    errors = run("decode", "gateway.txt", "a.png").errors
    assert re.findall(r"gateway.txt: line (\d+)", errors) == ["1", "3"]
    assert f"1 of {len(packets)} packets are missing" in errors
    assert np.array_equal(Image.open("a.png"), dstr.decode_packets(packets[1:]))


def test_two_passes_with_duplicates_and_padding_give_the_picture_once(packets):
    write_log([*packets[::2], *(packet.ljust(64, b"\0") for packet in packets[:0:-1])])
    assert not run("decode", "gateway.txt", "out/").errors.count("notice")
    assert [path.name for path in Path("out").iterdir()] == ["gateway.png"]
    assert np.array_equal(Image.open("out/gateway.png"), dstr.decode_packets(packets))


def test_300_interleaved_pictures_give_300_files_and_replace_none():
    sent = [dstr.encode_packets(noise(8, 16, seed=n), packet_size=51) for n in range(300)]
    write_log([one[0] for one in sent] + [packet for one in sent for packet in one[1:]])
    assert "300 pictures" in run("decode", "gateway.txt", "out").text
    paths = sorted(Path("out").iterdir())
    for path, one in zip(paths, sent, strict=True):
        assert np.array_equal(Image.open(path), dstr.decode_packets(one))

    paths[0].write_bytes(b"retouched")
    write_log(sent[0] + sent[1])
    run("decode", "gateway.txt", "out/picture.png")
    assert paths[0].read_bytes() == b"retouched"
    assert len(list(Path("out").iterdir())) == 302
    assert "2 pictures" in run("decode", "gateway.txt", "-", expect=1).errors


def test_info_names_the_packets_to_ask_for_again(packets):
    other = dstr.encode_packets(noise(8, 8))
    write_log([*packets[:2], *other, *packets[4:]])
    first, second = map(json.loads, run("info", "gateway.txt", "--json").text.splitlines())
    assert (first["width"], first["packets"], first["missing"]) == (48, len(packets), [2, 3])
    assert (second["tag"], second["missing"]) == (other[0][2:5].hex(), [])


def test_a_log_with_no_usable_packet_says_why(packets):
    write_log(["", *packets])
    errors = run("decode", "gateway.txt", "a.png", "--max-pixels", 100, expect=1).errors
    assert re.fullmatch(r"error: .*line 2: .*limit of 100.*\n", errors)


def test_16_bit_grey_is_scaled_down_for_packets():
    Image.fromarray(noise(8, 8) * np.uint16(257)).save("deep.png")
    outcome = run("encode", "deep.png", "-", "--packet-size", 222)
    assert "scaled down" in outcome.errors
    assert outcome.text.split() == [packet.hex() for packet in dstr.encode_packets(noise(8, 8))]


@pytest.mark.parametrize("burst", [1, 4])
def test_simulate_shows_what_survives(packets, burst):
    link = "--loss", 0.3, "--burst", burst, "--seed", 5
    report = run("simulate", "colour.png", "a.png", "--packet-size", 51, *link).text
    arrived = lose(packets, 0.3, burst, 5)
    assert np.array_equal(Image.open("a.png"), dstr.decode_packets(arrived))
    assert f"lost {len(packets) - len(arrived)}\n" in report
    assert f"PSNR {psnr(COLOUR, Image.open('a.png')):.2f} dB" in report
