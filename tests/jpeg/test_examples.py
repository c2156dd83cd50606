"""The two camera examples on MicroPython, with stand-ins that behave as their drivers do."""

from pathlib import Path

import pytest

import dstr
from dstr_tools.firmware.micropython import run_script
from dstr_tools.verify.cases.jpeg_files import as_jpeg
from pictures import photograph

CHECKOUT = Path(__file__).resolve().parents[2]
NO_SLEEP = """
import sys
sys.path.append(".")

class time:
    def sleep(seconds):
        pass

sys.modules["time"] = time
"""
MACHINE = """
class Pin:
    OUT = 1

    def __init__(self, number, mode=None, value=0):
        self.high = value

    def on(self):
        self.high, SPI.command = 1, None

    def off(self):
        self.high = 0

class SPI:
    command = memory = select = None

    def __init__(self, number, *, baudrate, sck, mosi, miso):
        pass

    def write(self, data):
        SPI.command = data

    def read(self, count):
        return SPI.memory.read(count)

    def readinto(self, buffer):
        assert SPI.command == b"\\x3c" and not SPI.select.high
        assert SPI.memory.readinto(buffer) == len(buffer)
"""
ARDUCAM = """
import io
from machine import SPI

class Camera:
    def __init__(self, spi_bus, cs):
        SPI.select, self.taken = cs, 0

    def capture_jpg(self):
        assert self.resolution == "640x480" and SPI.select.high
        jpeg = open(str(self.taken), "rb").read() + bytes(7)
        SPI.memory, self.received_length = io.BytesIO(b"?" + jpeg), len(jpeg)
        self.taken += 1
"""
ESP32 = """
import array

class PixelFormat:
    JPEG = 4

class FrameSize:
    VGA = 10

class Camera:
    def __init__(self, *, pixel_format, frame_size, fb_count):
        assert (pixel_format, frame_size) == (4, 10)
        self.scene, self.stale = 0, True

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def capture(self):
        jpeg = b"stale" if self.stale else open(str(self.scene), "rb").read()
        self.stale = False
        return memoryview(array.array("b", jpeg))

    def free_buffer(self):
        self.scene, self.stale = self.scene + 1, True
"""


@pytest.mark.parametrize(
    ("name", "driver"), [("spi", ARDUCAM), ("esp32", ESP32)], ids=["spi", "esp32"]
)
def test_the_manuals_example_sends_each_picture_and_skips_a_cut_one(name, driver, tmp_path):
    example = (CHECKOUT / "examples" / f"{name}_camera.py").read_text("utf-8")
    assert example in (CHECKOUT / "docs" / "cameras.md").read_text("utf-8")
    picture = photograph(320, 240, colour=True).repeat(2, 0).repeat(2, 1)
    first, last = as_jpeg(picture), as_jpeg(picture[::-1], quality=40)
    for n, data in enumerate([first, first[:9000], last]):
        (tmp_path / str(n)).write_bytes(data)
    (tmp_path / "machine.py").write_text(MACHINE)
    (tmp_path / "camera.py").write_text(driver)

    before, message, after = run_script(NO_SLEEP + example, tmp_path).partition("skipped: ")
    message, _, after = after.partition("\n")
    assert "cut short" in message
    for lines, data in (before, first), (after, last):
        packets = dstr.encode_packets(data, 222, format=dstr.JPEG, size=(320, 240), max_packets=20)
        assert lines.split() == [packet.hex() for packet in packets]
