"""The cells of `work`, which holds all that the JPEG reader keeps between calls."""

# The input
AT = 0  # the chunk's next byte
END = 1
ESCAPED = 2  # 1 after a byte of 255, whose meaning the next byte gives
MARKER = 3  # the one that ended the data, or 0
WINDOW = 4  # the last three bytes of data
WRITTEN = 5  # the ring's cell for the next byte
UNREAD = 6  # bits in the ring

# Where the scan is. A unit, which JPEG calls an MCU, has one block for each of its slots.
SLOT = 7
UNIT = 8
RESTARTS = 9  # passed so far, modulo 8
SINCE_MARKER = 10  # units
PROGRESS_CELLS = 11  # those above are 0 when a pass begins

SLOTS = 11
UNITS = 12  # in a row
INTERVAL = 13  # units between markers
BUSY = 14  # a bit for each line of BLOCK that has an AC term
AC_SUM = 15  # of their sizes
MEANS = 16  # for each component, the latest block's DC term, plus BIAS
TABLE_STARTS = 19  # for each of the four Huffman tables, its first byte in `huffman`

SLOT_PLACES = 23  # for each slot: the first unit's place in the planes << 2 | its component
BLOCK = SLOT_PLACES + 8  # a line for each column of coefficients, in Q2 plus BIAS
TURNED = BLOCK + 64  # the block between the transform's two passes
RING = TURNED + 64  # for each byte of data, WINDOW as it was then
RING_CELLS = 256
COMPONENTS = RING + RING_CELLS

# A component's cells
DC_TABLE = 0  # one of the four Huffman tables
AC_TABLE = 1
SIDE = 2  # of the square of samples that a block gives: 1, 2, 4 or 8, or 0 if it is not wanted
ADVANCE = 3  # bytes from a block to the next unit's
PITCH = 4  # and from a sample to the one below
STEPS = 5  # in zigzag order: (the step in Q10 + STEP_BIAS) << 6 | the cell of BLOCK that it adds to
COMPONENT_CELLS = STEPS + 64

BIAS = 1 << 22
STEP_BIAS = 1 << 18
# Twice what 8-bit samples give before they are quantized, or nearly. More is damage.
DC_LIMIT_Q2 = 1 << 13
AC_LIMIT_Q2 = 60_000  # for the sum of a block's sizes

CACHE_BITS = 7  # each Huffman table remembers the codes that are no longer than this

# What the kernel returns
DONE = 0
NEEDS_INPUT = 1
DAMAGED = 2
