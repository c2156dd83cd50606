"""The cells that fixed mode's kernels share."""

from dstr.jit import Int32s, Table, inline

# A sample less 128, or a coefficient scaled so that a DCT's first is its tile's mean, is kept in
# Q6 plus ZERO. A picture reaches ±413 at most, in the DSTr's first sines; a decoder saturates.
ZERO = 416 << 6
BLACK = ZERO - (128 << 6)

# A plane's `layout`: its frame,
WIDTH = 0
HEIGHT = 1
FORMAT = 2
STRIDE = 3
# what it is,
COMPONENT = 4  # Y, Cb or Cr
HALVED = 5  # 1 for 4:2:0 chroma
COLUMNS = 6  # of tiles
ROWS = 7
FIRST_GROUP = 8
FIRST_TILE = 9  # in the class map
# its transform,
BLOCK = 10
OVERLAP = 11  # how many more values than BLOCK the 1-D transform weighs
BORDERS = 12  # 1 if a line's first tile has weights of its own, and 2 more if its last has
# where its decoded rows wait,
RING = 13
RING_PITCH = 14
# and its current run.
ROW = 15
COLUMN = 16
COUNT = 17
PITCH = 18  # of a run's cells: coefficient (v, u) of its tile t is at u·PITCH + t·BLOCK + v
TOP = 19  # the frame's row that the encoder's pixels start with
LAYOUT_CELLS = 20

# A group is one class of one plane. It has these cells of `groups`.
POPULATION = 0
CENTRE = 1  # of the DC
SPAN = 2  # how far along the zig-zag its codes go
TILE_BITS = 3
LOWEST = 4  # DC
HIGHEST = 5
GROUP_CELLS = 6


@inline
def first_tile(layout: Int32s) -> int:
    """The number of the run's first tile in its plane."""
    return layout[ROW] * layout[COLUMNS] + layout[COLUMN]


@inline
def class_at(class_map: Table, tile: int) -> int:
    """Four tiles share a byte, the first in its top bits."""
    return (class_map[tile >> 2] >> (6 - (tile & 3) * 2)) & 3
