"""A running gateway on a pseudo-terminal, a socket, a growing file and a pipe."""

import json
import os
import pty
import select
import socket
import time
from contextlib import contextmanager
from threading import Thread

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import dstr
from command_line import run
from dstr_tools.bench.gateway_rig import wait_for
from dstr_tools.files.packet_logs import format_log
from dstr_tools.gateway.links import link_for
from dstr_tools.gateway.links.addresses import Secrets, read_broker
from dstr_tools.gateway.links.messages import StreamReader, uplinks_of_message
from dstr_tools.gateway.service import Gateway
from dstr_tools.gateway.settings import Settings
from network_servers import things_stack
from pictures import noise, photograph

GREY = photograph(48, 32)


@contextmanager
def running(source, out, **options):
    link = link_for(str(source), Secrets())
    gateway = Gateway(Settings(out, **options), [link])
    thread = Thread(target=gateway.run)
    thread.start()
    try:
        yield link
    finally:
        gateway.stopping.set()
        thread.join()


def whole_pictures(out, count):
    def found():
        paths = sorted(path for path in out.rglob("*.png") if "incomplete" not in path.name)
        return len(paths) >= count and paths

    return [np.asarray(Image.open(path)) for path in wait_for(found, "pictures", 60)]


@pytest.mark.parametrize("spelling", ["hex", "raw"])
def test_a_serial_radio_is_heard_and_asked(tmp_path, spelling):
    packets, (radio, port) = dstr.encode_packets(GREY, 51), pty.openpty()
    spell = b"".join if spelling == "raw" else lambda some: format_log(some).encode()
    with running(f"serial://{os.ttyname(port)}?baud=9600", tmp_path, ask=True, quiet=0.1):
        os.write(radio, spell(packets[:2] + packets[3:]))
        assert select.select([radio], [], [], 60)[0]
        time.sleep(0.02)
        request = os.read(radio, 99)
        request = bytes.fromhex(request.split()[0].decode()) if spelling == "hex" else request[:3]
        assert dstr.read_request(request, packets[0]) == [2]
        os.write(radio, spell(packets[2:3]))
        assert np.array_equal(*whole_pictures(tmp_path, 1), dstr.decode_packets(packets))
    os.close(radio)
    os.close(port)


def test_datagrams_are_answered_at_their_port(tmp_path):
    pieces = dstr.fragments(dstr.encode(GREY), 20)
    with (
        running("udp://127.0.0.1:0", tmp_path, ask=True, quiet=0.1) as link,
        socket.socket(type=socket.SOCK_DGRAM) as radio,
    ):
        radio.settimeout(60)
        radio.connect(link.address)
        for piece in pieces[:-1]:
            radio.send(piece)
        assert len(pieces) - 1 in dstr.read_request(radio.recv(99), pieces[0])
        radio.send(pieces[-1])
        assert np.array_equal(
            *whole_pictures(tmp_path / "127.0.0.1", 1), dstr.decode_packets(pieces)
        )


def test_a_file_is_followed_through_a_restart_a_rotation_and_a_rewrite(tmp_path):
    log, out = tmp_path / "radio.log", tmp_path / "out"
    sent = [dstr.encode_packets(noise(16, 16, seed=n), 51) for n in range(4)]
    texts = list(map(format_log, sent))
    log.write_text(texts[0] + texts[1][:150])
    with running(log, out):
        whole_pictures(out, 1)
    with log.open("a") as file:
        file.write(texts[1][150:])
    with running(log, out):
        whole_pictures(out, 2)
        log.rename(tmp_path / "radio.log.1")
        log.write_text(texts[2], "utf-16")
        whole_pictures(out, 3)
        log.write_text(texts[3] * 3)
        shown = whole_pictures(out, 4)
    assert len(shown) == 4 and all(map(np.array_equal, shown, map(dstr.decode_packets, sent)))


def test_the_end_of_a_pipe_writes_what_there_is(tmp_path):
    packets, (source, sink) = dstr.encode_packets(GREY, 51), os.pipe()
    log = "\n".join(json.dumps(things_stack(packet), indent=1) for packet in packets[1:])
    os.write(sink, log.encode())
    os.close(sink)
    assert "% received" in run("receive", f"/dev/fd/{source}", "--out", tmp_path).text
    os.close(source)
    (path,) = tmp_path.glob("trap/*.incomplete.png")
    assert np.array_equal(Image.open(path), dstr.decode_packets(packets[1:]))


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(junk=st.binary(max_size=60), size=st.integers(1, 99), pauses=st.booleans())
def test_a_stream_may_be_cut_anywhere_and_start_with_junk(junk, size, pauses):
    pieces = dstr.fragments(dstr.encode(GREY), 51)
    stream, reader = junk + b"\n" + format_log(pieces).encode(), StreamReader()
    uplinks = uplinks_of_message(junk)
    for at in range(0, len(stream), size):
        uplinks += reader.feed(stream[at : at + size]) + (reader.pause() if pauses else [])
    assert set(pieces) <= {field.data for uplink in uplinks for field in uplink.fields}


def test_a_brokers_address_keeps_its_wildcards_and_its_tenant():
    broker, topic = read_broker("MQTTS://app@ttn@localhost/v3/app@ttn/devices/+/#", Secrets("x"))
    assert (broker.user, broker.port, topic) == ("app@ttn", 8883, "v3/app@ttn/devices/+/#")
    assert "'x'" not in repr(broker)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("mqtt://me:SECRET@127.0.0.1/a", "DSTR_MQTT_PASSWORD"),
        ("mqtt://me:SECRET/x@127.0.0.1/a", "has the form"),
        ("http://me:SECRET@127.0.0.1/a", "http:// is no source"),
        ("mqtt://127.0.0.1", "ends in a topic"),
        ("mqtt://127.0.0.1/a/#/b", "ends in a topic"),
        ("mqtt://127.0.0.1:99999/a", "up to 65535"),
        ("udp://127.0.0.1", "udp://HOST:PORT"),
        ("serial://none?baud=fast", "baud=9600"),
        ("serial://none", "No such file"),
        ("none.log", "No such file"),
        ("log --ask", "a way back"),
        ("log --publish camera", "no source is a broker"),
        ("log --publish mqtt://127.0.0.1/a/+", "no + or #"),
        ("log --web page", "HOST:PORT"),
        ("log --key log", "is no key"),
        ("log --out log", "is a file"),
    ],
)
def test_a_bad_source_is_refused_before_anything_is_made(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log").touch()
    errors = run("receive", "--out", "out", *arguments.split(), expect=1).errors
    assert message in errors and "SECRET" not in errors and errors.count("\n") == 1
    assert not (tmp_path / "out").exists()
