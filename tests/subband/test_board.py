"""The same files and pixels on MicroPython and on a Cortex-M0, in a small heap."""

import numpy as np
import pytest

import dstr
from dstr.jit import running_kernels_on
from dstr.kernels.formats import FORMATS
from dstr_reference.subband.banks import BANKS
from dstr_tools.firmware.micropython import BACKENDS, run_script
from dstr_tools.verify.backends.emulator import Emulator
from pictures import noise, photograph

ROUND_TRIP = """
import udstr
for frame, width, height, format, stride, options, target, target_stride in {cases}:
    data = udstr.encode(frame, width, height, format, stride, **options)
    out = bytearray(b"\\xaa" * (target_stride * height))
    udstr.decode(data, target, out, target_stride)
    print(data.hex(), out.hex())
print(udstr.runtime.backend)
"""

# All that an encode holds is still alive as its stream ends.
HEAP_HELD = """
import gc, udstr
from udstr.core.subband.writer import Writer
frame = open("frame", "rb").read()
udstr.encode(bytes(128), 8, 8, udstr.GRAY16, lossless=True)
finish = Writer.finish
def measured(writer):
    gc.collect()
    print(gc.mem_alloc() - before - len(writer.out), len(writer.out))
    return finish(writer)
Writer.finish = measured
gc.collect()
before = gc.mem_alloc()
udstr.encode(frame, {width}, {height}, udstr.GRAY16, lossless=True)
"""


def cases():
    """Each frame, its format, the options, and the format to decode to."""
    source = dstr.encode(photograph(22, 19, True), lossless=True)
    for format in range(len(FORMATS)):
        frame = dstr.decode(source, format=format)
        other = format if format == dstr.GRAY16 else (format + 3) % len(FORMATS)
        yield frame, format, {"lossless": True}, format
        yield frame, format, {"lossless": True, "levels": 3}, other
        yield noise(*frame.shape, dtype=frame.dtype), format, {"lossless": True}, format
        yield frame, format, {"mode": "subband", "transform": BANKS[format % 5]}, other
    yield photograph(21, 9, True), dstr.RGB888, {"mode": "subband", "chroma": "4:4:4"}, dstr.RGB888
    yield photograph(45, 33), dstr.GRAY, {"mode": "subband", "bpp": 1, "perceptual": True}, 0
    yield photograph(162, 35), dstr.GRAY, {"lossless": True, "transform": "med6"}, 0
    yield noise(20, 20) // 4, dstr.GRAY, {"lossless": True}, 0  # outgrows the first buffer
    yield noise(1, 1), dstr.GRAY, {"mode": "subband"}, 0
    board = (np.indices((24, 32)).sum(0) % 2 * 255).astype(np.uint8)
    yield board, dstr.GRAY, {"mode": "subband", "max_bytes": 150}, 0


def padded(pixels):
    """With three more bytes to a row, so that 16-bit samples are not aligned."""
    rows = np.frombuffer(pixels.tobytes(), np.uint8).reshape(len(pixels), -1)
    return np.pad(rows, ((0, 0), (0, 3)), constant_values=0xAA)


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_board_gives_the_hosts_files_and_pixels_in_every_format_with_a_stride(backend):
    calls, expected = [], []
    for frame, format, options, target in cases():
        data = dstr.encode(frame, format=format, **options)
        rows, decoded = padded(frame), padded(dstr.decode(data, format=target))
        source = rows.tobytes(), frame.shape[1], len(frame), format, rows.shape[1]
        calls.append((*source, options, target, decoded.shape[1]))
        expected.append(f"{data.hex()} {decoded.tobytes().hex()}")
    printed = run_script(ROUND_TRIP.format(cases=calls), backend=backend)
    assert printed.splitlines() == [*expected, backend]


def test_32_bit_machine_code_gives_the_hosts_files_and_pixels():
    emulator = Emulator()
    for frame, format, options, target in cases():
        data = dstr.encode(frame, format=format, **options)
        with running_kernels_on(emulator):
            assert dstr.encode(frame, format=format, **options) == data
            decoded = dstr.decode(data, format=target)
        assert np.array_equal(decoded, dstr.decode(data, format=target))


@pytest.mark.parametrize(("width", "height", "most"), [(32, 24, 9000), (160, 120, 18500)])
def test_a_thermal_frame_takes_one_pass_and_a_small_heap(width, height, most, tmp_path):
    pixels = photograph(width, height).astype("<u2") * 4 + 7000
    (tmp_path / "frame").write_bytes(pixels.tobytes())
    printed = run_script(HEAP_HELD.format(width=width, height=height), tmp_path)
    working, output = map(int, printed.split())
    assert 0 < working <= most
    assert output < 0.52 * pixels.nbytes
