"""Runs on MicroPython: the time and the heap that a call takes, once its modules are loaded."""

import gc
import time


def measure(call: "Callable[[], int]", repeats: int) -> None:  # noqa: F821
    """Print microseconds, and bytes allocated beyond those that `call` says it returned.

    The collector is off, so garbage counts too: the peak can be no higher.
    """
    call()
    gc.collect()
    gc.disable()
    before = gc.mem_alloc()
    returned = call()
    allocated = gc.mem_alloc() - before - returned
    gc.enable()
    times = []
    for _ in range(repeats):
        start = time.ticks_us()
        call()
        times.append(time.ticks_diff(time.ticks_us(), start))
    print(min(times), allocated)


def measure_live(call: "Callable[[Callable[[bytes], None]], None]") -> None:  # noqa: F821
    """Print the most that is in use, garbage aside, whenever `call` hands out bytes."""
    most = before = 0

    def sample(_: bytes) -> None:
        nonlocal most
        gc.collect()
        most = max(most, gc.mem_alloc() - before)

    call(sample)
    most = 0
    gc.collect()
    before = gc.mem_alloc()
    call(sample)
    print(0, most)
