"""A simulated camera on MicroPython. Files stand in for its sensor, and UDP for a lossy radio.

    micropython camera.py PORT NAME KIND LOSS FRAME...

KIND is `packets`, `fragments`, or `deaf` for packets with no way back.
"""

import binascii
import errno
import json
import random
import socket
import sys
import time

import udstr

WIDTH, HEIGHT = 320, 240
AIR_TIME = 0.001  # seconds a byte


class LossyRadio:
    def __init__(self, port: int, name: str, loss: float) -> None:
        self.name, self.loss = name, loss
        self.link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.link.connect(socket.getaddrinfo("127.0.0.1", port, socket.AF_INET)[0][-1])
        self.link.settimeout(3)

    def send(self, piece: bytes) -> None:
        time.sleep(AIR_TIME * len(piece))
        if random.random() >= self.loss:
            data = binascii.b2a_base64(piece)[:-1].decode()
            self.link.send(json.dumps({"device": self.name, "data": data}).encode())

    def receive(self) -> bytes:
        """Empty, if nothing comes in time."""
        try:
            return binascii.a2b_base64(self.link.recv(256))
        except OSError:
            return b""


def pieces_of(frame: bytes, kind: str) -> list:
    shape = {"width": WIDTH, "height": HEIGHT, "format": udstr.RGB565_BE}
    if kind == "fragments":
        return list(udstr.fragments(udstr.encode(frame, max_bytes=4000, **shape), 51, parity=4))
    return list(udstr.encode_packets(frame, packet_size=222, max_packets=24, **shape))


def send(radio: LossyRadio, pieces: list, listens: bool) -> None:
    places = range(len(pieces))
    while places:
        for place in places:
            radio.send(pieces[place])
        request = radio.receive()
        places = listens and udstr.read_request(request, pieces[0])


def run(radio: LossyRadio, kind: str, paths: list) -> None:
    while True:
        for path in paths:
            with open(path, "rb") as file:
                frame = bytearray(file.read())
            frame[:16] = bytes([random.getrandbits(8)]) * 16  # no two exposures are quite alike
            send(radio, pieces_of(frame, kind), kind != "deaf")


if __name__ == "__main__":
    port, name, kind, loss = sys.argv[1:5]
    random.seed(sum(name.encode()))
    try:
        run(LossyRadio(int(port), name, float(loss)), kind, sys.argv[5:])
    except OSError as error:
        if error.errno != errno.ECONNREFUSED:  # which means that the gateway has ended
            raise
