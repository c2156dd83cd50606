"""Camera to radio, on MicroPython: send each picture as packets, then those asked for again.

    dstr receive udp://HOST:PORT --out pictures --ask --quiet 0.5
    micropython sender.py HOST PORT FRAME...

Here files of 320x240 RGB565 stand in for the camera, and UDP for the radio. On a board, call
`send_picture(radio, camera.capture())` with any radio that has these two methods.
"""

import socket
import sys

import udstr

WIDTH, HEIGHT, FORMAT = 320, 240, udstr.RGB565_BE
OPTIONS = {"packet_size": 222, "max_packets": 20, "parity": 2}
ROUNDS = 8  # of sending, before a picture is given up
PATIENCE = 2  # seconds: longer than the gateway's quiet time


class UdpRadio:
    def __init__(self, host: str, port: int) -> None:
        self.link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.link.connect(socket.getaddrinfo(host, port, socket.AF_INET)[0][-1])
        self.link.settimeout(PATIENCE)

    def send(self, packet: bytes) -> None:
        self.link.send(packet)

    def receive(self) -> bytes:
        """Empty, if nothing comes in time."""
        try:
            return self.link.recv(256)
        except OSError:
            return b""


def send_picture(radio: UdpRadio, frame: bytes) -> bool:
    """True, once the gateway asks for no more."""
    wanted = range(OPTIONS["max_packets"])
    for _ in range(ROUNDS):
        # The same frame gives the same packets, so none has to be kept.
        packets = udstr.encode_packets(frame, WIDTH, HEIGHT, format=FORMAT, **OPTIONS)
        for place, packet in enumerate(packets):
            if place in wanted:
                radio.send(packet)
        wanted = None
        while wanted is None:  # as for a request about an earlier picture
            request = radio.receive()
            wanted = udstr.read_request(request, packet) if request else []
        if not wanted:
            return True
    return False


if __name__ == "__main__":
    if len(sys.argv) < 4:
        raise SystemExit("usage: micropython sender.py HOST PORT FRAME...")
    udp = UdpRadio(sys.argv[1], int(sys.argv[2]))
    for name in sys.argv[3:]:
        with open(name, "rb") as file:
            print(name, "is sent" if send_picture(udp, file.read()) else "was given up")
