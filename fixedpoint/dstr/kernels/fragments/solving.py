"""Work out lost rows from their parity. Host only."""

from dstr.jit import Bytes, Uint16s, kernel, view
from dstr.kernels.fragments.parity import mix_rows


@kernel
def solve_sums(sums: Bytes, xs: Uint16s, count: int, ys: Uint16s, room: int) -> None:
    """Turn parity rows over the rows `ys` alone into those rows, in count² steps.

    Taking one unknown out of a Cauchy system leaves a Cauchy system, in unknowns that are scaled.
    """
    for n in range(count):
        pivot = view(sums, n * room)
        mix_rows(pivot, 0, pivot, room, xs[n] ^ ys[n], 1)
        for m in range(n + 1, count):
            row = view(sums, m * room)
            mix_rows(row, 0, row, room, xs[m] ^ ys[n], xs[m] ^ xs[n])
            mix_rows(row, 255, pivot, room, 1, xs[m] ^ xs[n])
    for n in range(count - 1, -1, -1):
        for m in range(n + 1, count):
            row = view(sums, m * room)
            mix_rows(row, 0, row, room, xs[n] ^ ys[m], ys[n] ^ ys[m])
            mix_rows(view(sums, n * room), 255, row, room, xs[n] ^ ys[n], xs[n] ^ ys[m])
