"""The extremes of a 16-bit picture, gathered row by row.

A side's first cell holds its furthest sample. The next hold, furthest first, how far the furthest
rows reach once smoothed. The high side comes first; the low side counts down from 65535.
"""

from dstr.jit import Int32s, Table, inline, kernel, view

KEPT = 5  # rows; cameras send up to four of telemetry
SIDE_CELLS = 1 + KEPT


@inline
def sample_at(row: Table, x: int) -> int:
    return row[x * 2] | (row[x * 2 + 1] << 8)


@inline
def rank(side: Int32s, furthest: int, smoothed: int) -> None:
    side[0] = max(side[0], furthest)
    for n in range(1, SIDE_CELLS):
        other = side[n]
        side[n] = max(other, smoothed)
        smoothed = min(other, smoothed)


@kernel
def measure_span(peaks: Int32s, pixels: Table, start: int, width: int) -> None:
    """Take in the row at byte `start`. It is smoothed by a median of three."""
    row = view(pixels, start)
    before = sample_at(row, 0)
    middle = sample_at(row, min(1, width - 1))
    least = min(before, middle)
    most = max(before, middle)
    low = 0xFFFF
    high = 0
    for x in range(2, max(width, 3)):
        after = sample_at(row, min(x, width - 1))
        median = min(max(after, min(before, middle)), max(before, middle))
        least = min(least, after)
        most = max(most, after)
        low = min(low, median)
        high = max(high, median)
        before = middle
        middle = after
    rank(peaks, most, high)
    rank(view(peaks, SIDE_CELLS), 0xFFFF - least, 0xFFFF - low)
