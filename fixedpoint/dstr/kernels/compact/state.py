"""The cells of `work`, which holds all that a compact kernel keeps between calls.

The first 32 are the ones that Thumb reaches in one instruction.
"""

from dstr.kernels.range_coder import CODER_CELLS

# Where the walk is. A unit is the pixels under one chroma tile, and has SLOTS tiles. Units count
# from 1, so that 0 is the border that DSTr needs.
TILE = CODER_CELLS  # slots passed so far
STOP = 5  # the kernel returns when TILE gets here
SLOT = 6
UNIT_X = 7
UNIT_Y = 8

# The frame
WIDTH = 9
HEIGHT = 10
STRIDE = 11
FORMAT = 12
TOP = 13  # the picture's row that the pixel buffer starts with
SLOTS = 14  # 1 for grey, 3 for 4:4:4, 6 for 4:2:0
UNIT_SIDE = 15  # 8 or 16 pixels
LUMA_RECORDS = 16  # where the first chroma plane's records start
CHROMA_RECORDS = 17  # and how many each has

# The stream
ROOM = 18  # the encoder starts no tile that might pass this byte; the decoder trusts none that did
FULL = 19  # a tile that ends past this byte is taken back, for the next packet
PENDING = 20  # the encoder has transformed the tile but not sent it; the decoder has no more data
BEFORE = 21  # LOW, RANGE, POSITION and the last byte, from before the latest tile

# For luma, then again for chroma
SCALES = 25
STEP_Q6 = 0
PER_STEP_Q20 = 1  # 2**20 / STEP_Q6: times a Q4 value, it gives steps in Q18
MEAN_STEP_Q6 = 2  # for position (0, 0)
PER_MEAN_STEP_Q20 = 3
LEAST_Q4 = 4  # no smaller coefficient can end a scan
PER_WIDTH_Q18 = 5  # 2**18 over the count of smaller values, rounded up
# The rest is a copy of the table TUNING. From ROUNDING_Q18 on, they are shares of a step.
PLACES_AT = 6  # in `lookup`
MEAN_WEIGHT_Q5 = 7
FIRST_SHARE = 8
SECOND_SHARE = 9
PULL_Q4 = 10
ROUNDING_Q18 = 11
LONE_ROUNDING_Q18 = 12
EDGE_ROUNDING_Q18 = 13
STRONG_Q18 = 14
WEAK_Q18 = 15
MASKING_Q18 = 16
SCALE_CELLS = 17

# The bytes of a place in `lookup`. A scan is a run of places, after one for (0, 0).
POSITION_OF = 0
WEIGHT_Q5 = 1
PER_WEIGHT_Q7 = 2
SIGNIFICANCE = 3
PLACE_BYTES = 4
TOP_SCAN_AT = 64 * PLACE_BYTES
LEFT_SCAN_AT = TOP_SCAN_AT + 8 * PLACE_BYTES
PER_EDGE_WEIGHTS_AT = LEFT_SCAN_AT + 8 * PLACE_BYTES

# For each position, the sum of its five neighbours' sizes, after two rows of margin. All are 0
# between tiles.
HEAT = SCALES + 2 * SCALE_CELLS + 16
BLOCK = HEAT + 64  # the tile's coefficients, in Q4, plus BIAS
# For the DCT alone: the levels at positions 0 to 16, plus BIAS, and a cell where all others land.
LOW_LEVELS = BLOCK + 64
WORK_CELLS = LOW_LEVELS + 18

BIAS_BITS = 19
BIAS = 1 << BIAS_BITS

# A record is what a tile leaves for its neighbours. Each plane has one for the tile to the left
# and one for the tile above that, for even and for odd rows, then one for each column.
SIDE_RECORDS = 4
MARK_CELLS = 2  # in `marks`: what predicts level (0, 0), or 0 if unknown; the count of levels
MEAN_BIAS = 1 << 14  # added to level (0, 0), so that a mark is positive
EDGE_CELLS = 8  # in `edges`, for DSTr: the corner, then seven frequencies, in Q4 plus EDGE_BIAS
EDGE_BIAS = 1 << 15

SAMPLE_PITCH = 9  # a decoded tile, after the row above it and the column to its left
SAMPLE_CELLS = 81

# What a kernel returns
DONE = 0
NO_ROOM = 1
TAKEN_BACK = 2
