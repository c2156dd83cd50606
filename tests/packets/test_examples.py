"""The sender on MicroPython and its gateway, over loopback UDP that drops packets."""

import socket
import subprocess
from contextlib import ExitStack
from itertools import count
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import dstr
from dstr_tools.bench.gateway_rig import Receiving, wait_for
from dstr_tools.firmware.micropython import environment, interpreter
from pictures import photograph

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
LOOPBACK = "127.0.0.1"


def relay(link, gateway, sender):
    """Pass datagrams on while the sender runs, but drop every fifth of its own. Counts those."""
    turn, dropped, board = count(1), 0, None
    while sender.poll() is None:
        try:
            datagram, source = link.recvfrom(1000)
        except TimeoutError:
            continue
        if source == gateway:
            link.sendto(datagram, board)
        elif next(turn) % 5:
            board = source
            link.sendto(datagram, gateway)
        else:
            dropped += 1
    return dropped


@pytest.mark.system
def test_pictures_cross_a_link_that_drops_more_than_parity_mends(tmp_path):
    source = dstr.encode(photograph(320, 240, colour=True))
    frame = dstr.decode(source, format=dstr.RGB565_BE)
    frames = {"upright": frame, "inverted": frame[::-1]}
    for name, each in frames.items():
        (tmp_path / name).write_bytes(each.tobytes())

    with ExitStack() as stack:

        def start(*command, **options):
            process = subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, **options)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        options = "--out", tmp_path / "pictures", "--ask", "--quiet", 0.3
        gateway = stack.enter_context(Receiving(f"udp://{LOOPBACK}:0", *options))
        port = int(gateway.says(r"udp://.*:(\d+)")[1])
        link = stack.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        link.bind((LOOPBACK, 0))
        link.settimeout(0.05)
        address = LOOPBACK, str(link.getsockname()[1])
        sender = start(*interpreter(), EXAMPLES / "sender.py", *address, *frames, env=environment())
        assert relay(link, (LOOPBACK, port), sender) >= 8
        assert sender.stdout.read() == b"upright is sent\ninverted is sent\n"
        wait_for(lambda: sum("received" not in line for line in gateway.written) == 2, "both")

    saved = sorted((tmp_path / "pictures").rglob("*.png"))
    for path, each in zip(saved, frames.values(), strict=True):
        packets = dstr.encode_packets(each, 222, 2, max_packets=20, format=dstr.RGB565_BE)
        assert np.array_equal(Image.open(path), dstr.decode_packets(packets))
