"""A camera's JPEG on a real MicroPython: the host's bytes, its errors, and no garbage."""

import pytest

import dstr
from dstr_tools.firmware.micropython import BACKENDS, run_script
from dstr_tools.verify.cases.jpeg_files import as_jpeg
from pictures import photograph

PICTURE = photograph(96, 70, colour=True)
TRICKLE = """
import array, udstr

class Trickle:
    def __init__(self, name, most):
        self.file, self.most = open(name, "rb"), most
        self.seek = self.file.seek

    def readinto(self, buffer):
        return self.file.readinto(memoryview(buffer)[: self.most])
"""


@pytest.mark.parametrize("backend", BACKENDS)
def test_buffers_and_files_give_the_hosts_bytes(backend, tmp_path):
    script, expected = TRICKLE, []
    for n, (layout, size, chroma) in enumerate(
        [
            ("4:2:0", (96, 70), "4:2:0"),
            ("4:2:2", (48, 35), "4:2:0"),
            ("4:4:4", (24, 18), "4:0:0"),
            ("4:2:2", (12, 9), "4:4:4"),
        ]
    ):
        data = b"\0" + as_jpeg(PICTURE, layout, restart=n, huffman="absent") + bytes(9)
        (tmp_path / str(n)).write_bytes(data)
        expected += [dstr.encode(data, format=dstr.JPEG, size=size, chroma=chroma, bpp=4).hex()] * 4
        script += f"""
signed = memoryview(array.array("b", open("{n}", "rb").read()))  # as the ESP32's driver gives it
for jpeg in signed, open("{n}", "rb"), Trickle("{n}", 1), Trickle("{n}", 77):
    print(bytes(udstr.encode(jpeg, *{size}, udstr.JPEG, chroma="{chroma}", bpp=4)).hex())
"""
    assert run_script(script, tmp_path, backend=backend).split() == expected


def test_errors_are_the_hosts():
    data = as_jpeg(PICTURE)
    spoilt = [data[:300], data[:-200], data[:-200] + data[-2:], data[9:], as_jpeg(PICTURE[:9])]
    spoilt.append(as_jpeg(PICTURE, progressive=True))
    script = f"""
import udstr
for data in {spoilt}:
    try:
        udstr.encode(data, 48, 35, udstr.JPEG)
    except ValueError as error:
        print(error)
"""
    for data, line in zip(spoilt, run_script(script).splitlines(), strict=True):
        with pytest.raises(ValueError) as error:
            dstr.encode(data, format=dstr.JPEG, size=(48, 35))
        assert line == str(error.value)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("colour", ["4:0:0", "4:2:0", "4:4:4"])
def test_rows_are_read_with_the_heap_locked(backend, colour, tmp_path):
    (tmp_path / "jpeg").write_bytes(as_jpeg(PICTURE, "4:2:0", restart=3))
    script = f"""
import micropython
from udstr.core.sources.jpeg import open_jpeg
from udstr.core.sources.reader import Reader

def two_passes(source):
    micropython.heap_lock()
    for y in range(140):
        end = source.fetch(y % 70, y % 70 + 1)
    micropython.heap_unlock()
    return end

source = open_jpeg(Reader(open("jpeg", "rb")), 96, 70, "{colour}")
source.reserve(1)
print(two_passes(source))
"""
    assert run_script(script, tmp_path, backend=backend) == "70\n"
