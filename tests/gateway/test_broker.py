"""`dstr receive` as a process, behind a real mosquitto."""

import io
import json
import os
import resource
import subprocess
from base64 import b64decode
from contextlib import ExitStack
from queue import Queue

import numpy as np
import pytest
from PIL import Image

import dstr
from dstr_tools.bench.gateway_rig import (
    OPEN_TO_ALL,
    Receiving,
    connected,
    free_port,
    mosquitto,
    wait_for,
)
from network_servers import chirpstack, things_stack
from pictures import noise, photograph

pytestmark = pytest.mark.system


@pytest.fixture
def port():
    return free_port()


def send(client, topic, messages):
    for sent in [client.publish(topic, message, qos=1) for message in messages]:
        sent.wait_for_publish(60)


def subscribed(client, topic):
    heard, confirmed = Queue(), Queue()
    client.message_callback_add(topic, lambda _, __, message: heard.put(message))
    client.on_subscribe = lambda *_: confirmed.put(True)
    client.subscribe(topic, qos=1)
    confirmed.get(timeout=60)
    return heard


def holds(out, sent):
    """Whether there is a file for each picture, and no other."""
    paths = sorted(out.rglob("*.png"))
    if len(paths) != len(sent) or any("incomplete" in path.name for path in paths):
        return False
    shown = sorted(np.asarray(Image.open(path)).tobytes() for path in paths)
    return shown == sorted(dstr.decode_packets(pieces).tobytes() for pieces in sent)


def test_nothing_is_lost_or_doubled_by_kill_9_or_a_lost_broker(tmp_path, port):
    sent = [dstr.encode_packets(noise(24, 24, seed=n), 51) for n in range(30)]
    sent += [dstr.fragments(dstr.encode(noise(16, 16, seed=n)), 20) for n in range(30)]
    air = [piece for pieces in sent for piece in pieces]
    out, quarter = tmp_path / "out", len(air) // 4
    arguments = f"mqtt://127.0.0.1:{port}/camera/#", "--out", out
    lasting = f"{OPEN_TO_ALL}\npersistence true\npersistence_location {tmp_path}/"
    with ExitStack() as second_run:
        with mosquitto(tmp_path, port, lasting), connected(port) as client:
            with Receiving(*arguments) as gateway:
                gateway.says("listening on")
                send(client, "camera/a", air[: 2 * quarter])
                gateway.says(r"\.png")
            send(client, "camera/a", air[2 * quarter : 3 * quarter])
            gateway = second_run.enter_context(Receiving(*arguments))
            gateway.says("listening on")
        gateway.says("is lost")
        with mosquitto(tmp_path, port, lasting), connected(port) as client:
            send(client, "camera/a", air[3 * quarter :])
            wait_for(lambda: holds(out, sent), "all pictures")
            gateway.process.terminate()
            assert gateway.process.wait(60) == 0


def test_while_nothing_can_be_stored_the_broker_keeps_the_packets(tmp_path, port):
    sent = [dstr.encode_packets(noise(48, 48, seed=n)) for n in range(10)]
    with (
        mosquitto(tmp_path, port),
        connected(port) as client,
        Receiving(f"mqtt://127.0.0.1:{port}/#", "--out", tmp_path / "out") as gateway,
    ):
        gateway.says("listening on")
        send(client, "camera", sent[0])
        gateway.says(r"\.png")
        limits = resource.prlimit(gateway.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(gateway.process.pid, resource.RLIMIT_FSIZE, (1000, limits[1]))
        send(client, "camera", [packet for packets in sent[1:] for packet in packets])
        gateway.says("error: cannot store .* is the disk full")
        resource.prlimit(gateway.process.pid, resource.RLIMIT_FSIZE, limits)
        gateway.says("stored again")
        wait_for(lambda: holds(tmp_path / "out", sent), "all pictures")


def test_requests_go_back_each_networks_way_and_pictures_are_published(tmp_path, port):
    packets = dstr.encode_packets(photograph(48, 32), 51)
    ways = {
        "v3/app@ttn/devices/trap/up": (
            lambda packet: json.dumps(things_stack(packet)),
            "v3/app@ttn/devices/trap/down/push",
            lambda answer: b64decode(json.loads(answer)["downlinks"][0]["frm_payload"]),
        ),
        "application/a1/device/0202020202020202/event/up": (
            lambda packet: json.dumps(chirpstack(packet)),
            "application/a1/device/0202020202020202/command/down",
            lambda answer: b64decode(json.loads(answer)["data"]),
        ),
        "camera/pond": (bytes, "camera/pond/request", bytes),
    }
    options = "--out", tmp_path / "out", "--ask", "--quiet", 0.3, "--publish", "home/{sender}"
    with (
        mosquitto(tmp_path, port),
        connected(port) as client,
        Receiving(f"mqtt://127.0.0.1:{port}/#", *options) as gateway,
    ):
        gateway.says("listening on")
        published, whole = subscribed(client, "home/#"), set()
        for topic, (wrap, back, unwrap) in ways.items():
            requests = subscribed(client, back)
            send(client, topic, map(wrap, packets[1:]))
            assert 0 in dstr.read_request(unwrap(requests.get(timeout=60).payload), packets[0])
            send(client, topic, [wrap(packets[0])])
        while len(whole) < len(ways):
            message = published.get(timeout=60)
            if np.array_equal(
                Image.open(io.BytesIO(message.payload)), dstr.decode_packets(packets)
            ):
                whole.add(message.topic)
        assert whole == {"home/trap", "home/Gauge-1", "home/camera-pond"}
        with connected(port) as latecomer:
            assert subscribed(latecomer, "home/trap").get(timeout=60).retain


def test_a_certificate_and_a_password_are_checked_and_the_password_is_never_printed(tmp_path, port):
    certificate, key, users = (tmp_path / name for name in ("broker.pem", "broker.key", "users"))
    subprocess.run(
        [
            *["openssl", "req", "-x509", "-nodes", "-newkey", "rsa:2048", "-subj", "/CN=broker"],
            *["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate],
        ],
        check=True,
        capture_output=True,
    )
    subprocess.run(["mosquitto_passwd", "-b", "-c", users, "app@ttn", "right-secret"], check=True)
    (tmp_path / "password").write_text("right-secret\n")
    arguments = f"mqtts://app@ttn@127.0.0.1:{port}/#", "--out", tmp_path / "out"
    trusting = "--ca-file", certificate
    with mosquitto(tmp_path, port, f"certfile {certificate}\nkeyfile {key}\npassword_file {users}"):
        for more, outcome in [
            ((), "error: the certificate .* is not trusted"),
            (trusting, "error: .* refuses us: Not authorized"),
            ((*trusting, "--password-file", tmp_path / "password"), "listening on"),
        ]:
            environment = os.environ | {"DSTR_MQTT_PASSWORD": "wrong-secret"}
            with Receiving(*arguments, *more, env=environment) as gateway:
                gateway.says(outcome)
                assert not outcome.startswith("error") or gateway.process.wait(60) == 1
            assert "secret" not in "".join(gateway.lines)
