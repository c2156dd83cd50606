"""The RP2040's bundle on a 32-bit MicroPython, in the heaps that boards have."""

import pytest

from dstr_tools.bench import memory
from dstr_tools.bench.memory import IN_FILE, IN_RAM, KB
from pictures import photograph

pytestmark = pytest.mark.system
TWO_CALLS = memory.TWO_CALLS.format("RGB565_BE")
BESIDE_FRAME = 155 + 55  # KB: 55 are free once the frame is there


@pytest.fixture(scope="module")
def rp2040():
    with memory.board(photograph(320, 240, colour=True)) as board:
        yield board


@pytest.mark.parametrize(
    "job, ram",
    [
        (IN_RAM + TWO_CALLS, 198),
        (IN_FILE + TWO_CALLS, 64),
        (memory.FROM_JPEG, 88),
        (IN_RAM + "udstr.encode(frame, 320, 240, udstr.RGB565_BE, quality=90)", BESIDE_FRAME),
        (IN_RAM + "udstr.encode(frame, 320, 240, udstr.RGB565_BE, max_bytes=150)", BESIDE_FRAME),
    ],
    ids=["in RAM", "in a file", "JPEG", "quality 90", "150 bytes"],
)
def test_a_job_fits(rp2040, job, ram):
    assert rp2040.run(job, ram * KB - rp2040.code(job)) is not None


def test_the_measure_can_fail_and_pictures_in_a_row_take_no_more(rp2040):
    heap = rp2040.least_heap(IN_FILE + memory.in_a_row(TWO_CALLS, 1))
    assert rp2040.run(IN_FILE + TWO_CALLS, heap - 8 * KB) is None
    assert rp2040.run(IN_FILE + memory.in_a_row(TWO_CALLS, 25), heap + 4 * KB) is not None
