"""The live page: what it serves, and what a real browser makes of it."""

import io
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from starlette.testclient import TestClient

import dstr
from dstr_tools.bench.gateway_rig import Receiving, wait_for
from dstr_tools.gateway import web
from network_servers import chirpstack
from pictures import noise, photograph


@pytest.fixture
def client(gateway):
    application = web.application(gateway.database, gateway.workers.darkroom, ["localhost"])
    return TestClient(application, "http://localhost")


def pixels_of(response):
    return np.asarray(Image.open(io.BytesIO(response.content)))


def test_a_picture_shows_before_it_is_written(gateway, client):
    packets = dstr.encode_packets(photograph(48, 32), 51)
    gateway.hear(*packets[:3])
    listing = client.get("/senders").json()
    (picture,) = listing["pictures"]
    assert (picture["name"], picture["share"]) == ("camera", 3 / len(packets))
    assert picture["bytes"] == sum(map(len, packets[:3]))
    for path in f"/pictures/{picture['id']}.png", f"/pictures/{picture['id']}/download":
        assert np.array_equal(pixels_of(client.get(path)), dstr.decode_packets(packets[:3]))
    assert client.get("/senders", params={"seen": listing["revision"]}).status_code == 204

    gateway.hear(*packets)
    assert client.get("/senders", params={"seen": listing["revision"]}).status_code == 200
    assert (
        client.get(f"/pictures/{picture['id']}/download").content == gateway.files[0].read_bytes()
    )


@pytest.mark.parametrize(("dtype", "level"), [(np.uint16, 29_000), (np.int16, -100)])
def test_16_bits_are_stretched_for_the_eye_and_kept_for_the_download(gateway, client, dtype, level):
    thermal = (level + noise(24, 32).astype(int)).astype(dtype)
    thermal[0, 0] = np.iinfo(dtype).min
    gateway.hear(dstr.encode(thermal, lossless=True))
    assert (
        np.abs(pixels_of(client.get("/pictures/1.png")) - noise(24, 32).astype(int))[1:].max() < 5
    )
    downloaded = pixels_of(client.get("/pictures/1/download")).astype(int)
    assert np.array_equal(downloaded + np.iinfo(dtype).min, thermal)


def test_history_comes_in_pages(gateway, client, monkeypatch):
    monkeypatch.setattr(web, "HISTORY", 2)
    gateway.hear(*(dstr.encode(noise(8, 8, seed=n)) for n in range(3)))
    pages = [client.get(path).json() for path in ("/senders/1", "/senders/1?before=2")]
    assert [([p["id"] for p in page["pictures"]], page["more"]) for page in pages] == [
        ([3, 2], True),
        ([1], False),
    ]


def test_it_is_read_only_and_serves_nothing_else(gateway, client):
    gateway.hear(dstr.encode(noise(8, 8)))
    assert {client.request(verb, "/senders").status_code for verb in ("POST", "DELETE")} == {405}
    for path in "/pictures/9.png", f"/pictures/{'9' * 30}.png", "/senders/²", "/%2e%2e/web.py":
        assert client.get(path).status_code == 404
    assert client.get("/senders", headers={"Host": "elsewhere.example"}).status_code == 400


@pytest.fixture(scope="module")
def browser():
    from selenium.webdriver import Chrome, ChromeOptions, ChromeService

    options = ChromeOptions()
    options.binary_location = shutil.which("chromium") or "chromium"
    for argument in (
        "headless",
        "no-sandbox",
        "disable-dev-shm-usage",
        "disable-background-networking",
    ):
        options.add_argument(f"--{argument}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    with Chrome(options, ChromeService(shutil.which("chromedriver") or "chromedriver")) as chrome:
        yield chrome


def until(browser, expression):
    return wait_for(lambda: browser.execute_script(f"return {expression}"), expression)


@pytest.mark.system
def test_a_phone_shows_a_picture_filling_in_under_a_name_that_stays_text(browser, tmp_path):
    name = '<img src=x onerror="document.title=1">' + "W" * 80
    packets = dstr.encode_packets(photograph(160, 120, colour=True))
    phone = {"width": 320, "height": 640, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    with (
        Receiving("udp://127.0.0.1:0", "--out", tmp_path, "--web", 0) as gateway,
        socket.socket(type=socket.SOCK_DGRAM) as radio,
    ):
        url = gateway.says(r"http://127.0.0.1:\d+/")[0]
        radio.connect(("127.0.0.1", int(gateway.says(r"udp://.*:(\d+)")[1])))
        browser.get(url)
        until(browser, "document.body.innerText.includes('Waiting for the first')")
        for count in 3, len(packets):
            for packet in packets[:count]:
                radio.send(json.dumps(chirpstack(packet, name)).encode())
            share = 100 * count // len(packets)
            until(browser, f"document.body.innerText.includes('{share}% received')")
            until(browser, "document.querySelector('main img').naturalWidth == 160")
        assert until(browser, "document.querySelector('main h2').textContent") == name
        assert browser.title == "dstr gateway"

        radio.send(json.dumps(chirpstack(dstr.encode(noise(8, 8)), name)).encode())
        browser.find_element("link text", "History").click()
        until(browser, "document.querySelectorAll('main article').length == 2")
        assert until(browser, "document.documentElement.scrollWidth") == 320
        loaded = until(browser, "performance.getEntriesByType('resource').map(each => each.name)")
        assert all(address.startswith(url) for address in loaded)
        assert not browser.get_log("browser")
    until(browser, "document.body.innerText.includes('does not answer')")


@pytest.mark.system
def test_the_demo_shows_three_cameras(browser):
    command = [sys.executable, "-m", "dstr_tools.gateway.demo", "--web", "0"]
    quiet = {k: v for k, v in os.environ.items() if "DISPLAY" not in k}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=quiet) as demo:
        try:
            browser.get(
                next(filter(None, (re.search(r"http\S+", line) for line in demo.stdout)))[0]
            )
            until(browser, "document.querySelectorAll('main article').length == 3")
            until(browser, "document.querySelector('main .whole img')?.naturalWidth == 320")
        finally:
            demo.send_signal(signal.SIGINT)
        assert demo.wait(60) == 0
