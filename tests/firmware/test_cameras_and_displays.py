"""The buffers that drivers really hand over, and what docs/boards.md says of them."""

import pytest

import dstr
from dstr_tools.firmware.micropython import BACKENDS, run_script
from pictures import noise

every_backend = pytest.mark.parametrize("backend", BACKENDS)


@every_backend
def test_framebuf_takes_little_endian_rgb565(backend):
    script = """
import framebuf, udstr
bars = (b"\\xff\\0\\0" * 16 + b"\\0\\xff\\0" * 16 + b"\\0\\0\\xff" * 16) * 16
data = udstr.encode(bars, 48, 16, udstr.RGB888, quality=95)
pixels = bytearray(48 * 16 * 2)
screen = framebuf.FrameBuffer(pixels, 48, 16, framebuf.RGB565)
for format in udstr.RGB565_LE, udstr.RGB565_BE:
    udstr.decode(data, format=format, out=pixels)
    print(*("%04X" % screen.pixel(x, 8) for x in (4, 24, 44)))
"""
    assert run_script(script, backend=backend).splitlines() == ["F800 07E0 001F", "00F8 E007 1F00"]


@every_backend
@pytest.mark.parametrize(
    "typecode",
    [
        "b",  # the ESP32 camera module's frames, and OpenMV's images
        "H",  # CircuitPython's 16-bit bitmaps
    ],
)
def test_a_frame_is_read_as_bytes_whatever_its_type(backend, typecode):
    frame = noise(8, 16, 2)
    script = f"""
import array, udstr
frame = memoryview(array.array({typecode!r}, {frame.tobytes()!r}))
print(udstr.encode(frame, 16, 8, udstr.RGB565_BE).hex())
"""
    expected = dstr.encode(frame, format=dstr.RGB565_BE)
    assert run_script(script, backend=backend).strip() == expected.hex()
