"""The encoder's side: measure how a picture differs from its prediction, and take that away."""

from dstr.jit import Bytes, Int32s, Table, inline, kernel, view
from dstr.kernels.arithmetic import clip8

# What is summed for each tile of a row of tiles. The first six are three sums of brightness, each
# followed by the sum of its squares.
PICTURE = 0
MISS = 2
PREDICTION = 4
ERROR = 6  # squared, of all channels
WORST = 7
SUM_CELLS = 8

# A unit's verdict is EVEN plus what it gains by being coded alone, in eighths of a bit a sample.
EVEN = 64
OUT_OF_RANGE = 128  # is added if its difference does not fit a byte
_NOISE = 64 * 16  # energy that costs a tile nothing


@kernel
def profile_row(
    columns: Int32s,
    blocks: Int32s,
    first: int,
    block_bits: int,
    line: Table,
    width: int,
    depth: int,
) -> int:
    """Add the brightness to each column's sum and each block's. Returns the row's."""
    total = 0
    for x in range(width):
        value = line[x * depth + ((depth - 1) >> 1)]
        columns[x] += value
        blocks[first + (x >> block_bits)] += value
        total += value
    return total


@kernel
def compare_row(sums: Int32s, picture: Table, line: Table, width: int, depth: int) -> None:
    for x in range(width):
        tile = view(sums, (x >> 3) * SUM_CELLS)
        worst = 0
        for n in range(depth):
            value = picture[x * depth + n]
            predicted = line[x * depth + n]
            miss = value - predicted
            tile[ERROR] += miss * miss
            if n == (depth - 1) >> 1:
                add_sample(tile, PICTURE, value)
                add_sample(tile, MISS, miss + 255)
                add_sample(tile, PREDICTION, predicted)
            if depth == 2:  # chroma moves red or blue up to twice as far
                worst += abs(miss) << n
            else:
                worst = max(worst, abs(miss))
        tile[WORST] = max(tile[WORST], worst)


@inline
def add_sample(tile: Int32s, cell: int, value: int) -> None:
    tile[cell] += value
    tile[cell + 1] += value * value


@inline
def energy(tile: Int32s, cell: int) -> int:
    """About the mean. For a tile that the picture's border cuts, it is too great."""
    return tile[cell + 1] - ((tile[cell] * tile[cell]) >> 6)


@inline
def log2_q2(value: int) -> int:
    result = 4
    while value >> 3:
        value >>= 1
        result += 4
    return result + value


@kernel
def judge_tiles(
    sums: Int32s, count: int, depth: int, levels: Bytes, first: int, verdicts: Bytes, unit: int,
    halved: int,
) -> None:  # fmt: skip
    """Settle a row of tiles, and clear their sums.

    A tile's level is `log2_q2` of the least squared step at which it is skipped. Its error must
    be under 4 squared steps, or up to 8 where the key has the detail to leave that much noise.
    """
    for x in range(count):
        tile = view(sums, x * SUM_CELLS)
        error = ((tile[ERROR] >> 4) * 5) if depth == 3 else tile[ERROR]  # of one channel
        levels[first + x] = log2_q2(max(error >> 3, (error - energy(tile, PREDICTION)) >> 2))
        at = unit + (x >> halved)
        gain = log2_q2(energy(tile, MISS) + _NOISE) - log2_q2(energy(tile, PICTURE) + _NOISE)
        gain = min(max((verdicts[at] & (OUT_OF_RANGE - 1)) + gain, 0), OUT_OF_RANGE - 1)
        verdicts[at] = gain | (verdicts[at] & OUT_OF_RANGE) | int(tile[WORST] > 135) * OUT_OF_RANGE
        for n in range(SUM_CELLS):
            tile[n] = 0


@kernel
def subtract_row(
    pixels: Bytes, start: int, line: Table, width: int, depth: int, levels: Table, first: int,
    level: int, wide: int,
) -> None:  # fmt: skip
    """Leave 128 plus the difference, halved if `wide`; or just 128 in tiles under `level`."""
    row = view(pixels, start)
    for x in range(width):
        coded = int(levels[first + (x >> 3)] >= level)
        for n in range(x * depth, x * depth + depth):
            miss = (row[n] - line[n]) * coded
            row[n] = clip8(((miss + (wide if miss < 0 else 0)) >> wide) + 128)
