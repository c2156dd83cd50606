"""The gateway for sender.py: save each picture as it grows, and ask for what is missing.

Run it as `python gateway.py HOST PORT FOLDER`.
"""

import argparse
import socket
from pathlib import Path
from time import time_ns
from typing import Any

from PIL import Image

import dstr

QUIET = 0.3  # seconds without a packet, after which a sender is taken to be listening


def serve(link: socket.socket, folder: Path) -> None:
    names: dict[dstr.Picture, Path] = {}
    heard: dict[dstr.Picture, Any] = {}  # since the last pause, and from which address

    def forget(picture: dstr.Picture) -> None:
        names.pop(picture, None)
        heard.pop(picture, None)

    receiver = dstr.Receiver(on_evict=forget)
    link.settimeout(QUIET)
    while True:
        try:
            packet, sender = link.recvfrom(65535)
        except TimeoutError:
            for waiting, address in heard.items():
                answer(link, address, waiting, names[waiting])
            heard.clear()
            continue
        if picture := receiver.add(packet):
            names.setdefault(picture, folder / f"{time_ns()}-{picture.tag:06x}.png")
            heard[picture] = sender
            if picture.complete:
                answer(link, heard.pop(picture), picture, names[picture])
        else:  # if it is a repeat, the answer may have been lost
            heard.update((each, sender) for each in names if each.tag.to_bytes(3) == packet[2:5])


def answer(link: socket.socket, sender: Any, picture: dstr.Picture, name: Path) -> None:
    """Save the picture so far. Send its tag, then a byte for each packet that is missing."""
    try:
        Image.fromarray(picture.pixels()).save(name.with_suffix(".part"), "PNG")
    except dstr.DecodeError as error:  # it needs trained tables
        print(error, flush=True)
        return
    name.with_suffix(".part").replace(name)
    print(f"{name}: {picture.share:.0%}", flush=True)
    link.sendto(picture.tag.to_bytes(3) + bytes(n for n in picture.missing if n < 256), sender)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Receive pictures as UDP packets.")
    parser.add_argument("host", help="the address to listen on")
    parser.add_argument("port", type=int, help="0 for any that is free")
    parser.add_argument("folder", type=Path, help="where the pictures go")
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.bind((given.host, given.port))
        print("listening on port", udp.getsockname()[1], flush=True)
        serve(udp, given.folder)
