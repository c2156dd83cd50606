"""Write a request for missing packets or fragments, as `dstr.core.fragments.requests` reads it."""

from collections.abc import Iterable

from dstr.core.fragments.requests import LEAP, LEAP_PLACES, RUN, check_of

SMALLEST = 11  # room for a step to any fragment
_LONGEST_STEP = 64  # of a run, or of a leap


def write_request(tag: int, places: Iterable[int], size: int) -> bytes:
    """Ask for as many of the rising `places` as `size` bytes can name."""
    if not isinstance(size, int) or size < SMALLEST:
        raise ValueError(f"size={size!r} is no whole number from {SMALLEST} up")
    steps, reached = bytearray(), 0
    for place in places:
        leaps, gap = divmod(place - reached, LEAP_PLACES)
        if place == reached and steps and RUN <= steps[-1] < LEAP - 1:
            steps[-1] += 1
        else:
            long_leaps, leaps = divmod(leaps, _LONGEST_STEP)
            more = [LEAP + _LONGEST_STEP - 1] * long_leaps + [LEAP + leaps - 1] * bool(leaps)
            more.append(gap + 1 if gap else RUN)
            if steps and 2 + len(steps) + len(more) > size:
                break  # but never before the first: a request for nothing says "complete"
            steps.extend(more)
        reached = place + 1
    return check_of(tag, bytes(steps)) + steps
