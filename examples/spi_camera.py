"""An Arducam Mega on a Pico: its JPEG goes to flash, and from there into 20 packets.

It needs `camera.py` of github.com/CoreElectronics/CE-Arducam-MicroPython on the board.
"""

import time

from camera import Camera
from machine import SPI, Pin

import udstr

BURST_READ = b"\x3c"


def copy_picture(spi: SPI, select: Pin, length: int, name: str) -> None:
    """The camera hands out each byte once, and a budget reads the picture several times."""
    chunk = memoryview(bytearray(256))
    with open(name, "wb") as file:
        select.off()
        try:
            spi.write(BURST_READ)
            spi.read(1)  # a burst begins with a byte that means nothing
            for start in range(0, length, len(chunk)):
                part = chunk[: length - start]
                spi.readinto(part)
                file.write(part)
        finally:
            select.on()


def main(pictures: int = 3, seconds: int = 600) -> None:
    spi = SPI(0, baudrate=8_000_000, sck=Pin(18), mosi=Pin(19), miso=Pin(16))
    select = Pin(17, Pin.OUT, value=1)
    camera = Camera(spi, select)
    camera.resolution = "640x480"
    time.sleep(1)  # until its white balance has settled, the driver takes no picture
    for _ in range(pictures):
        camera.capture_jpg()
        copy_picture(spi, select, camera.received_length, "picture.jpg")
        with open("picture.jpg", "rb") as file:
            try:
                for packet in udstr.encode_packets(file, 320, 240, 222, udstr.JPEG, max_packets=20):
                    print(packet.hex())  # or radio.send(packet)
            except ValueError as error:  # cameras spoil a frame now and then
                print("skipped:", error)
        time.sleep(seconds)


if __name__ == "__main__":
    main()
