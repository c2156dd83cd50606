"""What the JPEG reader looks up.

The mean of each 2, 4 or 8 samples of an 8-point cosine is a multiple of one cosine of 4, 2 or 1
points. So a block is reduced by folding its coefficients onto fewer, and transforming those.
"""

from collections.abc import Iterator

import numpy as np
from scipy.fft import dct, idct

from dstr_tools.tables import Group, Table

# The first n of these frequencies make up the transform of n points.
CELL_ORDER = (0, 4, 2, 6, 1, 3, 5, 7)

# ITU-T T.81, K.3: how many codes have each length, and the symbols of those under 16 bits. The
# other symbols follow in rising order.
TYPICAL_TABLES = {
    "DC_LUMA": ("00 01 05 01 01 01 01 01 01", ""),
    "DC_CHROMA": ("00 03 01 01 01 01 01 01 01 01 01", ""),
    "AC_LUMA": (
        "00 02 01 03 03 02 04 03 05 05 04 04 00 00 01 7D",
        "01 02 03 00 04 11 05 12 21 31 41 06 13 51 61 07 22 71 14 32 81 91 A1 08 23 42 B1 C1 15 52"
        "D1 F0 24 33 62 72 82",
    ),
    "AC_CHROMA": (
        "00 02 01 02 04 04 03 04 07 05 04 04 00 01 02 77",
        "00 01 02 03 11 04 05 21 31 06 12 41 51 07 61 71 13 22 32 81 08 14 42 91 A1 B1 C1 09 23 33"
        "52 F0 15 62 72 D1 0A 16 24 34 E1 25 F1",
    ),
}


def zigzag() -> list[int]:
    def place(cell: int) -> tuple[int, int]:
        row, column = divmod(cell, 8)
        return row + column, row if (row + column) % 2 else column

    return sorted(range(64), key=place)


def folds() -> Iterator[tuple[int, float]]:
    """For 1, 2, 4 and 8 points, and each frequency: the cell that it falls on, and its gain."""
    for size in 1, 2, 4, 8:
        means = idct(np.eye(8), norm="ortho").reshape(8, size, -1).mean(axis=2)
        for gains in dct(means, norm="ortho") * np.sqrt(8 / size):
            frequency = int(np.abs(gains).round(9).argmax())
            yield CELL_ORDER.index(frequency * 8 // size), round(gains[frequency], 9)


def typical_table(name: str) -> Table:
    counts, first = map(bytes.fromhex, TYPICAL_TABLES[name])
    pairs = [run << 4 | size for run in range(16) for size in range(1, 11)]
    symbols = dict.fromkeys([*first, *(pairs if name.startswith("AC") else range(12))])
    meaning = "For a JPEG with no Huffman tables: the codes of each length, then their symbols."
    return Table(name, "uint8", [*counts.ljust(16, b"\0"), *symbols], meaning)


def compute() -> list[Group]:
    cells = [cell + 8 * int(gain < 0) for cell, gain in folds()]
    gains = [abs(gain) * 255 for _, gain in folds()]
    cosines = np.sqrt(2) * np.cos(np.arange(8) * np.pi / 16) * 2**13
    each = "For blocks of 1, 2, 4 and 8 samples a side, and each of the 8 frequencies:"
    tables = [
        Table("ZIGZAG", "uint8", zigzag(), "Row * 8 + column, in the order of a JPEG block."),
        Table("FOLD_CELLS", "uint8", cells, f"{each} its cell, plus 8 if its sign turns."),
        Table("FOLD_GAINS", "uint8", gains, f"{each} its gain, times 255."),
        Table("COSINE_Q13", "constant", cosines, "sqrt(2) * cos(n * pi / 16)."),
    ]
    return [Group("jpeg", tables), Group("jpeg_huffman", [*map(typical_table, TYPICAL_TABLES)])]
