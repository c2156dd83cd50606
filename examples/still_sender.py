"""A still camera on MicroPython: it sends what has changed, and keeps its key in flash.

Deep sleep loses all of RAM, so a board runs `wake` from main.py each time:

    still_sender.wake(camera.capture(), radio.send)
    machine.deepsleep(10 * 60 * 1000)

On a PC, a file of 320x240 RGB565 stands in for the camera, and a log for the radio:

    micropython still_sender.py FRAME >> pictures.log
"""

import os
import sys

import udstr

WIDTH, HEIGHT, FORMAT = 320, 240, udstr.RGB565_BE
QUALITY = 40
PIECE_BYTES = 51
KEY = "key.dstr"
TOO_LITTLE, TOO_MUCH = 0.005, 0.4  # shares of the tiles: not worth sending, and worth a new key


def wake(frame: object, send: "Callable[[bytes], object]") -> None:  # noqa: F821
    data = udstr.encode(frame, WIDTH, HEIGHT, FORMAT, quality=QUALITY, key=stored_key())
    about = udstr.info(data)
    if about["changed"] < TOO_LITTLE:
        return
    is_key = about["changed"] > TOO_MUCH
    if is_key and about["key"]:
        data = udstr.encode(frame, WIDTH, HEIGHT, FORMAT, quality=QUALITY)
    # Every later picture needs the key, so a quarter of it may be lost; of others, a tenth.
    parity = 2 + len(data) // PIECE_BYTES // (3 if is_key else 9)
    for piece in udstr.fragments(data, PIECE_BYTES, parity):
        send(piece)
    if is_key:
        store_key(data)  # only now: if power fails while sending, the old key still holds


def stored_key() -> "bytes | None":
    try:
        with open(KEY, "rb") as file:
            return file.read()
    except OSError:
        return None


def store_key(data: bytes) -> None:
    """littlefs renames at once or not at all, so the key is never half written."""
    with open(KEY + ".new", "wb") as file:
        file.write(data)
    os.rename(KEY + ".new", KEY)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit("usage: micropython still_sender.py FRAME")
    with open(sys.argv[1], "rb") as camera:
        wake(camera, lambda piece: print(piece.hex()))
