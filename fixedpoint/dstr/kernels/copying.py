"""Move bytes between buffers. A slice would do it too, but leaves garbage on a board."""

from dstr.jit import Bytes, Table, kernel, view


@kernel
def copy_bytes(target: Bytes, to: int, source: Table, start: int, count: int) -> None:
    """First byte first, so within one buffer `to` must not lie after `start`."""
    taken = view(source, start)
    given = view(target, to)
    for n in range(count):
        given[n] = taken[n]
