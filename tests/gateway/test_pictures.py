"""From messages to files: whole, incomplete, after a restart, on a full disk, and for years."""

import errno
import json
import sqlite3
from base64 import b64decode
from contextlib import closing
from pathlib import Path
from random import Random

import numpy as np
import pytest

import dstr
from dstr.core.packets.layout import seal
from dstr_tools.gateway import retention
from dstr_tools.gateway.database import Database
from dstr_tools.training import train
from network_servers import chirpstack, things_stack
from pictures import noise, photograph

GREY = photograph(48, 32)


@pytest.fixture(scope="module")
def whole():
    return dstr.decode(dstr.encode(GREY))


@pytest.fixture(params=["packets", "fragments"])
def pieces(request):
    if request.param == "packets":
        return dstr.encode_packets(GREY, 51)
    return dstr.fragments(dstr.encode(GREY), 11)


def as_json(wrap, pieces, *names):
    return [json.dumps(wrap(piece, *names)).encode() for piece in pieces]


def test_a_picture_is_written_once_as_soon_as_it_is_complete(gateway, pieces, whole):
    gateway.hear(*pieces[:0:-1])
    assert not gateway.files
    gateway.store(pieces[0])
    gateway.wait(0)
    assert gateway.shows(whole)
    gateway.files[0].unlink()
    gateway.restart()
    gateway.hear(*pieces)
    gateway.wait(100)
    assert not gateway.files


def test_an_incomplete_picture_is_marked_and_then_replaced(gateway, pieces, whole):
    gateway.hear(*pieces[:-2])
    gateway.restart()
    gateway.wait(9)
    assert not gateway.files
    gateway.wait(1)
    assert gateway.shows(dstr.decode_packets(pieces[:-2]))
    (incomplete,) = gateway.files
    gateway.hear(*pieces[-2:])
    assert gateway.shows(whole)
    assert incomplete.name == gateway.files[0].name.replace(".png", ".incomplete.png")


@pytest.mark.parametrize("wrap", [lambda p: b"\xff\1\2\0" + p, lambda p: p + b"\xa9", repr])
def test_a_radios_own_bytes_do_no_harm(gateway, pieces, whole, wrap):
    gateway.hear(*(each.encode() if wrap is repr else each for each in map(wrap, pieces)))
    assert gateway.shows(whole)
    assert gateway.count("packets") < len(pieces) + 20


def test_senders_stay_apart(gateway, pieces, whole):
    gateway.hear(*as_json(things_stack, pieces[::2], "trap", "north"))
    gateway.hear(*as_json(things_stack, pieces[1::2], "trap", "south"))
    assert not gateway.files
    gateway.hear(*as_json(things_stack, pieces, "trap", "north"), *as_json(chirpstack, pieces))
    gateway.hear(*as_json(things_stack, pieces, "trap", "south"))
    assert gateway.shows(whole, whole, whole)
    assert {path.parent.name for path in gateway.files} == {"trap", "trap-2", "Gauge-1"}


def test_a_name_is_only_ever_text(gateway, capsys):
    names = [
        "../../up",
        "/etc/x",
        "..",
        "",
        "a\0b",
        "CON",
        "gateway.sqlite3",
        "\x1b[2J\n",
        "\ud800",
    ]
    names += ["é" * 999, "a/b", "A\\B", "'; DROP TABLE senders; --", "+/#", "\u202egnp"]
    for n, name in enumerate(names):
        gateway.hear(*as_json(chirpstack, [dstr.encode(GREY)], name, f"{n:016x}"))
    folders = {path.parent for path in gateway.files}
    assert {folder.parent for folder in folders} == {gateway.out}
    assert len({folder.name.casefold() for folder in folders}) == len(names)
    assert all(c.isalnum() or c in "._-" for folder in folders for c in folder.name)
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == len(names) and all(line.isprintable() for line in lines)


def test_files_of_every_mode_keep_their_samples(gateway):
    deep = noise(12, 16, dtype=np.uint16)
    files = [dstr.encode(GREY, mode="fixed"), dstr.encode(deep, lossless=True), dstr.encode(GREY)]
    gateway.restart(enhance=True)
    gateway.hear(files[0], files[1].hex().encode(), files[2])
    assert gateway.shows(dstr.decode(files[0]), deep, dstr.decode(files[2], enhance=True))


def test_a_picture_waits_for_its_tables(gateway, capsys):
    tables = train([photograph(64, 64)])
    packets = dstr.encode_packets(GREY, tables=tables)
    gateway.hear(*packets)
    assert not gateway.files and "needs table set" in capsys.readouterr().err
    gateway.restart(tables=[tables])
    gateway.wait(0)
    assert gateway.shows(dstr.decode_packets(packets, tables=tables))


def test_it_asks_only_if_told_to_and_then_three_times(gateway, pieces):
    arrived = as_json(things_stack, pieces[:3] + pieces[5:])
    gateway.hear(*arrived)
    gateway.wait(11)
    assert not gateway.radio.requests
    gateway.restart(ask=True)
    gateway.hear(*as_json(things_stack, pieces[3:4]))
    for _ in range(30):
        gateway.wait(10)
    assert len(gateway.radio.requests) == 3
    (downlink,) = json.loads(gateway.radio.requests[0])["downlinks"]
    assert dstr.read_request(b64decode(downlink["frm_payload"]), pieces[0]) == [4]
    assert downlink["f_port"] == 9


def test_it_asks_for_a_lost_header(gateway):
    pieces = dstr.fragments(dstr.encode(GREY), 11)
    gateway.restart(ask=True)
    gateway.hear(*(f"+RCV=7,22,{piece.hex()},-87,9".encode() for piece in pieces[2:]))
    gateway.wait(10)
    command, length, text = gateway.radio.requests[0].decode().split(",")
    assert (command, int(length)) == ("AT+SEND=7", len(text))
    assert dstr.read_request(bytes.fromhex(text), pieces[0]) == [0, 1]


def test_a_slow_links_pace_is_no_silence(gateway):
    gateway.restart(ask=True)
    for piece in dstr.encode_packets(GREY, 51):
        gateway.hear(piece)
        for _ in range(6):
            gateway.wait(10)
    assert len(gateway.radio.requests) <= 3  # all after the first packet, which shows no pace


def test_junk_and_huge_claims_are_bounded_and_spare_the_others(gateway, pieces, whole, capsys):
    side, random = (11_000).to_bytes(2), Random(0)
    claim = seal(b"tag\x40\x01\x90" + side + side + bytes([1, 0, 0, 0, 0, 1]))
    gateway.hear(claim, *(random.randbytes(200) for _ in range(1500)), sender="flood")
    gateway.hear(*pieces)
    assert gateway.shows(whole) and gateway.count("packets") < 4500
    errors = capsys.readouterr().err
    assert errors.count("\n") == 2 and "flood: the packet claims 11000x11000" in errors
    gateway.wait_days(2)
    assert (gateway.count("packets"), gateway.count("senders")) == (len(pieces), 1)


def test_a_large_picture_is_left_to_the_slow_worker(gateway, whole):
    gateway.store(dstr.encode(np.zeros((600, 800), np.uint8)), sender="large")
    gateway.store(dstr.encode(GREY))
    gateway.workers.serve_each_sender(False, gateway.now)
    assert gateway.shows(whole)
    gateway.wait(0)
    assert len(gateway.files) == 2


def test_a_full_database_loses_nothing_that_it_held(gateway, pieces, whole):
    gateway.hear(*pieces[1:])
    pages = gateway.database.one("PRAGMA page_count")[0]
    gateway.database.all(f"PRAGMA max_page_count = {pages}")
    large = dstr.encode(noise(99, 99), lossless=True)
    with pytest.raises(sqlite3.OperationalError, match="full"):
        gateway.store(pieces[0], large)
    assert gateway.count("packets") >= len(pieces) - 1
    gateway.database.all("PRAGMA max_page_count = 99999")
    gateway.hear(pieces[0], large)
    assert gateway.shows(whole, noise(99, 99))


def test_a_picture_that_cannot_be_written_is_tried_again(gateway, whole, monkeypatch, capsys):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", refuse)
        gateway.hear(dstr.encode(GREY))
        gateway.wait(5)
    assert capsys.readouterr().err.count("No space left") == 1 and not gateway.files
    gateway.wait(5)
    assert gateway.shows(whole)


def test_old_packets_go_and_their_pictures_stay(gateway, pieces, whole):
    gateway.hear(*pieces)
    gateway.wait_days(29)
    assert gateway.count("packets") >= len(pieces)
    gateway.wait_days(2)
    assert gateway.count("packets") == gateway.count("pictures") == 0 and gateway.shows(whole)


def test_past_its_size_the_database_lets_the_oldest_go(gateway):
    gateway.restart(keep_megabytes=1)
    for seed in range(120):
        gateway.hear(dstr.encode(noise(96, 96, seed=seed), lossless=True))
    gateway.wait_days(1)
    assert 0 < gateway.count("pictures") < 120 == len(gateway.files)
    assert gateway.database.one("SELECT max(id) FROM pictures")[0] == 120


def test_one_senders_strays_are_limited(gateway, monkeypatch):
    monkeypatch.setattr(retention, "MOST_UNWRITTEN", 20)
    gateway.hear(*(Random(seed).randbytes(30) for seed in range(50)))
    gateway.wait_days(0)
    assert gateway.count("transfers") == 20


def test_a_database_is_opened_once_and_only_in_its_version(gateway):
    with pytest.raises(ValueError, match="another `dstr receive`"):
        Database(gateway.out)
    gateway.database.close()
    for setting, message in ("user_version = 2", "version 2"), ("application_id = 0", "another"):
        with closing(sqlite3.connect(gateway.database.path)) as database:
            database.execute(f"PRAGMA {setting}")
        with pytest.raises(ValueError, match=message):
            Database(gateway.out)
    gateway.database.path.write_bytes(b"no database" * 99)
    with pytest.raises(ValueError, match="damaged"):
        Database(gateway.out)
