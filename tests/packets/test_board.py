"""A board gives the host's packets, and holds one at a time."""

import numpy as np
import pytest

import dstr
from dstr.jit import running_kernels_on
from dstr_tools.firmware.micropython import BACKENDS, run_script
from dstr_tools.verify.backends.emulator import Emulator
from dstr_tools.verify.backends.ranges import RangeCheck
from pictures import noise, photograph

LEAPS = np.kron(np.indices((4, 12)).sum(axis=0) // 2 % 2 * 255, np.ones((8, 8))).astype(np.uint8)
CASES = [
    (photograph(), {"packet_size": 100}),
    (photograph(70, 33, colour=True), {"packet_size": 100, "max_packets": 4}),
    (photograph(45, 33), {"packet_size": 51, "parity": 3, "max_bytes": 400, "transform": "dct"}),
    (noise(24, 32), {"packet_size": 32, "parity": 150, "quality": 100}),
    (LEAPS, {"packet_size": 340, "quality": 100}),
]


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_board_gives_the_same_bytes(backend, tmp_path):
    script = "import udstr\n"
    for n, (pixels, options) in enumerate(CASES):
        if backend == "plain" and options.get("parity", 0) > 9:
            continue
        (tmp_path / str(n)).write_bytes(pixels.tobytes())
        shape = *pixels.shape[1::-1], dstr.GRAY if pixels.ndim == 2 else dstr.RGB888
        call = "udstr.encode_packets(open('{}', 'rb').read(), {}, {}, format={}, **{})"
        script += f"print({n}, *[p.hex() for p in {call.format(n, *shape, options)}])\n"
    lines = run_script(script, tmp_path, backend=backend).splitlines()
    assert len(lines) >= 4
    for n, *packets in map(str.split, lines):
        pixels, options = CASES[int(n)]
        assert packets == [packet.hex() for packet in dstr.encode_packets(pixels, **options)]


@pytest.mark.parametrize("backend", [Emulator, RangeCheck])
def test_32_bit_words_give_the_same_bytes(backend):
    for pixels, size, parity in (LEAPS[:16], 100, 0), (noise(8, 8), 33, 2):
        with running_kernels_on(backend()):
            packets = dstr.encode_packets(pixels, size, parity, quality=100)
        assert packets == dstr.encode_packets(pixels, size, parity, quality=100)


def test_a_board_holds_one_packet_at_a_time(tmp_path):
    (tmp_path / "frame").write_bytes(noise(240, 320).tobytes())
    script = """
import gc, udstr
frame = open("frame", "rb").read()
def live():
    gc.collect()
    return gc.mem_alloc()
def measure():
    before = most = live()
    total = 0
    for packet in udstr.encode_packets(frame, 320, 240, parity=2, quality=80):
        most, total = max(most, live()), total + len(packet)
    return most - before, total
list(udstr.encode_packets(frame[:64], 8, 8, parity=1))  # loads the code
print(*measure())
"""
    held, total = map(int, run_script(script, tmp_path, heap="1M").split())
    assert held < 10_000 and total > 40_000


def test_a_board_refuses_at_the_call_and_notices_a_frame_that_changes():
    script = """
import udstr
frame = bytearray(bytes(range(256)) * 8)
try:
    udstr.encode_packets(frame, 64, 32, max_bytes=12)
except udstr.BudgetError as error:
    print(error)
try:
    for packet in udstr.encode_packets(frame, 64, 32, 32):
        frame[-64:] = bytes(64)
except ValueError as error:
    print(error)
"""
    budget, changed = run_script(script).splitlines()
    assert "max_bytes=12 is too small" in budget and "the frame changed" in changed
