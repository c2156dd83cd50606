"""A keyed picture finds its key: in a receiver, among a command's inputs, and at the gateway."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import dstr
from command_line import run
from dstr.packets.keys import as_keys
from dstr_tools.files.packet_logs import format_log
from pictures import noise, photograph

SCENE = photograph(96, 64)


@cache
def key():
    return dstr.encode(SCENE)


def later(n=0):
    pixels = SCENE.copy()
    pixels[8:24, 8 + 8 * n : 24 + 8 * n] = 255
    return pixels


def keyed(kind, n=0):
    if kind == "packets":
        return dstr.encode_packets(later(n), 51, key=key())
    data = dstr.encode(later(n), key=key())
    assert dstr.info(data).key
    return dstr.fragments(data, 20) if kind == "fragments" else [data]


def expected(kind, n=0):
    return dstr.decode_packets(keyed(kind, n), key=key())


@pytest.fixture(params=["packets", "fragments", "file"])
def kind(request):
    return request.param


def test_a_receiver_finds_a_key_that_comes_late_or_was_let_go(kind):
    with pytest.raises(dstr.MissingKeyError, match=key()[-3:].hex()):
        dstr.decode_packets(keyed(kind))
    both = keyed(kind) + dstr.fragments(key(), 51)
    assert np.array_equal(dstr.decode_packets(both), expected(kind))
    receiver = dstr.Receiver(max_pictures=1)
    pictures = [receiver.add(piece) for piece in [key() + bytes(5), *keyed(kind)]]
    assert np.array_equal(pictures[-1].pixels(), expected(kind))


def test_a_key_whose_checksum_ends_in_zero_keeps_its_name():
    files = (dstr.encode(noise(8, 8, seed=seed)) for seed in range(9999))
    file = next(file for file in files if not file[-1])
    assert as_keys(file)[file[-3:]] == as_keys(file + bytes(7))[file[-3:]] == file


def test_decode_and_info_find_a_key_among_their_inputs(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    Path("in/a.hex").write_text(format_log(keyed(kind)))
    Path("in/b.dstr").write_bytes(keyed("file", 1)[0])
    assert key()[-3:].hex() in run("decode", "in", "out", expect=1).errors
    assert not json.loads(run("info", "in/a.hex", "--json").text)["key_found"]

    for name, content in (
        ("z.dstr", key()),
        ("z.hex", format_log(dstr.fragments(key(), 11)).encode()),
    ):
        Path("in", name).write_bytes(content)
        run("decode", "in", "out")
        assert np.array_equal(Image.open("out/a.png"), expected(kind))
        assert np.array_equal(Image.open("out/b.png"), expected("file", 1))
        assert run("info", "in", "--json").text.count('"key_found": true') == 2
        Path("in", name).rename(name)
    run("decode", "in/a.hex", "a.png", "--key", "z.dstr")
    assert np.array_equal(Image.open("a.png"), expected(kind))


def test_the_gateway_finds_a_key_that_comes_late_and_after_a_restart(gateway, kind, capsys):
    gateway.hear(*keyed(kind))
    assert not gateway.files and "waits for its key" in capsys.readouterr().err
    gateway.restart()
    gateway.hear(*dstr.fragments(key(), 51))
    gateway.restart()
    gateway.hear(*keyed(kind, 1))
    assert gateway.shows(expected(kind), dstr.decode(key()), expected(kind, 1))


def test_a_key_may_be_given_or_come_by_another_way(gateway):
    gateway.hear(*keyed("packets"))
    gateway.restart(keys=as_keys(key()))
    gateway.wait(0)
    assert gateway.shows(expected("packets"))
    gateway.restart()
    gateway.hear(key(), sender="by wire")
    gateway.hear(*keyed("file", 1))
    assert gateway.shows(expected("packets"), dstr.decode(key()), expected("file", 1))


def test_a_key_in_use_outlives_the_rule_and_others_do_not(gateway):
    others = [dstr.encode(noise(8, 8, seed=seed)) for seed in range(3)]
    for file in others[0], key(), *keyed("file"), *others[1:]:
        gateway.hear(file)
    gateway.wait_days(400)
    kept = {row["file"] for row in gateway.database.all("SELECT file FROM keys")}
    assert kept == {key(), others[2]} and not gateway.count("packets")
    gateway.hear(*keyed("packets", 1))
    assert np.array_equal(Image.open(gateway.files[-1]), expected("packets", 1))
