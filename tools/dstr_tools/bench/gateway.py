"""`dstr receive` behind mosquitto with its default limits: rate, memory, delay, and a flood."""

import json
import os
import sqlite3
import time
from base64 import b64encode
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from itertools import count, cycle, islice, takewhile
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from threading import Event, Thread

import numpy as np
from paho.mqtt.client import Client

import dstr
from dstr.core.packets.layout import seal
from dstr.images.pixels import Pixels
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.gateway_rig import Receiving, connected, free_port, mosquitto, wait_for
from dstr_tools.bench.result import Result
from dstr_tools.gateway.links.addresses import LOOPBACK
from dstr_tools.gateway.names import DATABASE

SENDERS, OFFERED = 200, 600  # packets a second
FLOOD = 1000  # messages a second
POLL = 0.25  # seconds, as in page.js
TRIALS = 8


@dataclass(frozen=True)
class Rig:
    gateway: Receiving
    client: Client
    out: Path
    broker_port: int
    page_port: int

    def send(self, sender: str, packet: bytes) -> None:
        """As The Things Stack does."""
        ids = {"device_id": sender, "application_ids": {"application_id": "bench"}}
        uplink = {"f_port": 1, "frm_payload": b64encode(packet).decode()}
        message = json.dumps({"end_device_ids": ids, "uplink_message": uplink})
        self.client.publish(f"v3/bench/devices/{sender}/up", message, qos=1)

    def get(self, path: str) -> bytes:
        with closing(HTTPConnection(LOOPBACK, self.page_port, timeout=60)) as connection:
            connection.request("GET", path)
            return connection.getresponse().read()

    def stored(self) -> int:
        with closing(sqlite3.connect(self.out / DATABASE)) as database:
            return int(database.execute("SELECT count(*) FROM packets").fetchone()[0])

    def status(self) -> tuple[float, float]:
        """The gateway's seconds of CPU, and its resident megabytes."""
        fields = Path(f"/proc/{self.gateway.process.pid}/stat").read_text().split(")")[-1].split()
        ticks, pages = int(fields[11]) + int(fields[12]), int(fields[21])
        return ticks / os.sysconf("SC_CLK_TCK"), pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def run(bench: Bench) -> Iterator[Result]:
    pictures = bench.pictures("qvga", colour=True)
    yield from _fragments_cost(bench.pictures("qvga"))
    with _rig() as rig:
        yield from _rate(rig, pictures)
        delay = _longest_delay(rig, pictures, "calm")
        yield Result("longest time from last packet to page", delay, "s", at_most=1)
        with _flood(rig):
            delay = _longest_delay(rig, pictures, "crowded")
        yield Result(f"the same, beside {FLOOD} bad messages a second", delay, "s", at_most=1)
    with _rig() as rig:
        yield from _memory(rig)


@contextmanager
def _rig() -> Iterator[Rig]:
    port = free_port()
    with TemporaryDirectory() as scratch, mosquitto(Path(scratch), port), connected(port) as client:
        out = Path(scratch, "out")
        source = f"mqtt://{LOOPBACK}:{port}/v3/#"
        with Receiving(source, "--out", out, "--web", 0) as gateway:
            page_port = int(gateway.says(r"http://.*:(\d+)/")[1])
            gateway.says("listening on")
            rig = Rig(gateway, client, out, port, page_port)
            for packet in dstr.encode_packets(np.zeros((16, 16, 3), np.uint8)):
                rig.send("first", packet)
            gateway.says(r"\.png")  # so its kernels are compiled
            gateway.written.clear()
            yield rig


def _fragments_cost(pictures: list[Pixels]) -> Iterator[Result]:
    files = [dstr.encode(pixels, bpp=0.5) for pixels in pictures]
    for size, most in (51, 11), (20, None), (11, None):
        cost = max(sum(map(len, dstr.fragments(file, size))) / len(file) - 1 for file in files)
        yield Result(f"{size}-byte fragments over the file", 100 * cost, "%", at_most=most)


def _rate(rig: Rig, pictures: list[Pixels]) -> Iterator[Result]:
    """Two pictures from each sender, all at once, timed until the last is on the disk."""
    sent = [
        dstr.encode_packets(pixels, max_packets=20 + n % 2)
        for n, pixels in enumerate(islice(cycle(pictures), 24))
    ]
    streams = [sent[n % 24] + sent[(n + 1) % 24] for n in range(SENDERS)]
    # Senders start at different times, as real ones do.
    air = sorted(
        (place + n / 10, f"camera-{n}", packet)
        for n, stream in enumerate(streams)
        for place, packet in enumerate(stream)
    )
    before, began, cpu = rig.stored(), time.monotonic(), rig.status()[0]
    for n in _paced(range(len(air)), OFFERED):
        rig.send(*air[n][1:])

    def is_done() -> bool:
        whole = sum("received" not in line for line in rig.gateway.written)
        return whole >= 2 * SENDERS or time.monotonic() > began + 4 * len(air) / OFFERED

    wait_for(is_done, "the pictures")
    seconds, cpu = time.monotonic() - began, rig.status()[0] - cpu
    stored = rig.stored() - before
    name = f"packets a second from {SENDERS} senders, of {OFFERED} offered"
    yield Result(name, stored / seconds, at_least=500)
    yield Result(f"packets lost, of {len(air)}", len(air) - stored, at_most=0)
    yield Result("CPU time for a packet, PNG included", 1000 * cpu / stored, "ms")


def _longest_delay(rig: Rig, pictures: list[Pixels], sender: str) -> float:
    """Until a client that polls as the page does has the whole picture's PNG."""
    delays = []
    for n, pixels in enumerate(islice(cycle(pictures), TRIALS)):
        *first, last = dstr.encode_packets(pixels, quality=30 + n)
        for packet in first:
            rig.send(f"{sender}-{n}", packet)
        time.sleep(0.5)
        rig.send(f"{sender}-{n}", last)
        began = time.monotonic()
        whole: list[dict[str, object]] = []
        while not whole and time.monotonic() < began + 10:
            time.sleep(POLL)
            listed = json.loads(rig.get("/senders"))["pictures"]
            whole = [p for p in listed if p["name"] == f"{sender}-{n}" and p["share"] == 1]
        for picture in whole:
            rig.get(f"/pictures/{picture['id']}.png")
        delays.append(time.monotonic() - began)
    return max(delays)


@contextmanager
def _flood(rig: Rig) -> Iterator[None]:
    """Junk, claims past the limit, and claims of 5 megapixels, which are within it."""
    stop, random = Event(), Random(0)

    def message(n: int) -> bytes:
        if n % 10 < 8:
            return random.randbytes(random.randrange(11, 222))
        side = (2240 if n % 10 == 8 else 11_000).to_bytes(2)
        return seal(
            n.to_bytes(3) + b"\x50\x01\x90" + side + side + bytes([1 + n % 3, 0, 0, 0, 0, 1])
        )

    def flood() -> None:
        with connected(rig.broker_port) as client:
            for n in _paced(takewhile(lambda _: not stop.is_set(), count()), FLOOD):
                client.publish("v3/flood", message(n))

    thread = Thread(target=flood)
    thread.start()
    try:
        rig.gateway.says("v3-flood.*2240x2240")
        yield
    finally:
        stop.set()
        thread.join()


def _memory(rig: Rig) -> Iterator[Result]:
    """Small pictures, each unlike the others, as packets and as fragments in turn."""
    random, resident = np.random.default_rng(0), []

    def written(least: int) -> None:
        wait_for(lambda: len(rig.gateway.written) >= least, "the pictures")

    for n in range(10_000):
        pixels = random.integers(0, 256, (16, 16), np.uint8)
        pieces = dstr.encode_packets(pixels) if n % 2 else dstr.fragments(dstr.encode(pixels), 100)
        for piece in pieces:
            rig.send(f"camera-{n // 2 % SENDERS}", piece)
        written(n - 100)
        if n + 1 in (1000, 10_000):
            written(n + 1)
            resident.append(rig.status()[1])
    yield Result("memory at the 1,000th picture", resident[0], "MB")
    yield Result(
        "its growth to the 10,000th", 100 * (resident[1] / resident[0] - 1), "%", at_most=3
    )


def _paced(numbers: Iterable[int], rate: float) -> Iterator[int]:
    began = time.monotonic()
    for n in numbers:
        if (early := began + n / rate - time.monotonic()) > 0:
            time.sleep(early)
        yield n
