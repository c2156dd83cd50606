"""Which tiles a picture has, in what order they are sent, and the order within each.

Tile (row, column) covers samples 8·row to 8·row + 7 down, and likewise across. A DSTr tile ends
on its bottom and right edges, and borrows the other two. Row and column -1 hold the edges that
the first real tiles borrow.
"""

from collections.abc import Iterator
from typing import NamedTuple

from dstr_reference.colour import plane_shapes
from dstr_reference.transforms import zigzag

M = 8
SCAN = [int(position) for position in zigzag(M)[1:]]
TOP_SCAN = list(range(1, M))
LEFT_SCAN = list(range(M, M * M, M))


class Tile(NamedTuple):
    plane: int
    row: int
    column: int

    @property
    def scan(self) -> list[int]:
        """The positions that the tile sends besides (0, 0), each as 8·v + u."""
        if self.row < 0:
            return [] if self.column < 0 else TOP_SCAN
        return LEFT_SCAN if self.column < 0 else SCAN

    def moved(self, down: int, right: int) -> "Tile":
        return Tile(self.plane, self.row + down, self.column + right)


def tile_grid(shape: tuple[int, ...]) -> tuple[int, int]:
    return -(-shape[0] // M), -(-shape[1] // M)


def tile_order(shape: tuple[int, int], colour: str, transform: str) -> Iterator[Tile]:
    """Unit by unit in reading order: Cb, Cr, then the one or four luma tiles under them."""
    grids = [tile_grid(plane) for plane in plane_shapes(*shape, colour)]
    first = -1 if transform == "dstr" else 0
    span = 2 if colour == "4:2:0" else 1
    for row in range(first, grids[-1][0]):
        for column in range(first, grids[-1][1]):
            yield from (Tile(plane, row, column) for plane in range(1, len(grids)))
            for y in range(span * row, span * row + span):
                for x in range(span * column, span * column + span):
                    if first <= y < grids[0][0] and first <= x < grids[0][1]:
                        yield Tile(0, y, x)
