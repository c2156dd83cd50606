"""Work out lost fragments from parity."""

from array import array
from collections.abc import Mapping, Sequence

from dstr.kernels.fragments.parity import add_to_sums
from dstr.kernels.fragments.solving import solve_sums


def recover(
    held: Mapping[int, bytes], parity: Mapping[int, bytes], lost: Sequence[int], room: int
) -> dict[int, bytes]:
    """The first `room` bytes of each lost payload, by number. It takes as many parity payloads."""
    numbers = array("H", sorted(parity)[: len(lost)])
    sums = bytearray().join(parity[number][:room] for number in numbers)
    for number, payload in held.items():
        add_to_sums(sums, numbers, len(numbers), payload.ljust(room, b"\0"), room, number)
    solve_sums(sums, numbers, len(numbers), array("H", lost), room)
    return {number: bytes(sums[n * room : (n + 1) * room]) for n, number in enumerate(lost)}
