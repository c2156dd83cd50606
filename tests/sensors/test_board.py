"""A sensor's arrays on MicroPython: the host's bytes, in a few rows of memory."""

import numpy as np
import pytest

import dstr
from dstr_tools.firmware.micropython import BACKENDS, run_script
from pictures import photograph

ROUND_TRIP = """
from array import array
import udstr
frost = array("h", {samples})
for options in {ways}:
    data = udstr.encode(frost, 16, 12, udstr.GRAY16, **options)
    shown = array("h", range(len(frost)))
    udstr.decode(data, out=shown)
    print(data.hex(), list(shown))
print(udstr.enlarge(frost, 16, 12, 2, udstr.GRAY16)[0].hex())
print(udstr.encode(frost, 16, 12, udstr.RGB565_LE).hex())
print(udstr.encode(array("H", bytes(frost)), 16, 12, udstr.GRAY16).hex())
"""

# With the collector off, the heap grows by all that is ever allocated.
ALLOCATED = """
import gc, udstr
out, shown = bytearray(40000), bytearray(2 * 160 * 120)
for height in 40, 40, 120:
    file = open("frame", "rb")
    gc.collect()
    gc.disable()
    before = gc.mem_alloc()
    data = udstr.encode(file, 160, height, {format}, out=out, **{options})
    encoded = gc.mem_alloc()
    udstr.decode(data, {target}, shown)
    print(encoded - before, gc.mem_alloc() - encoded)
    gc.enable()
"""


@pytest.mark.parametrize("backend", BACKENDS)
def test_an_array_of_signed_samples_gives_the_hosts_bytes_and_comes_back_signed(backend):
    frost = photograph(16, 12).astype(np.int16) - 120
    ways = [{"lossless": True}, {"max_error": 1}, {"quality": 80}, {"sampling": "half"}]
    files = [dstr.encode(frost, **options) for options in ways]
    expected = [f"{data.hex()} {dstr.decode(data).ravel().tolist()}" for data in files]
    expected.append(dstr.enlarge(frost).tobytes().hex())
    expected += [dstr.encode(frost.view("u2"), format=f).hex() for f in (dstr.RGB565_LE, None)]
    script = ROUND_TRIP.format(samples=frost.ravel().tolist(), ways=ways)
    assert run_script(script, backend=backend).splitlines() == expected


@pytest.mark.parametrize(
    ("format", "options", "target", "most"),
    [
        (dstr.GRAY16, {"max_error": 2, "signed": True}, dstr.GRAY16, 10_000),
        (dstr.GRAY, {"max_error": 2}, dstr.RGB565_BE, 10_000),
        (dstr.GRAY16, {"lossless": True}, dstr.GRAY16, 25_000),
        (dstr.RGB565_LE, {"lossless": True, "transform": "med4"}, dstr.YUYV, 60_000),
    ],
)
def test_memory_is_taken_once_however_high_the_picture(format, options, target, most, tmp_path):
    (tmp_path / "frame").write_bytes((photograph(160, 120) // 16).astype("<u2").tobytes())
    script = ALLOCATED.format(format=format, options=options, target=target)
    _, low, high = np.loadtxt(run_script(script, tmp_path).splitlines())
    assert (high <= low + 64).all()
    assert (high < most).all()
