"""How a plane is held: an Int32s of biased values, transformed in place.

Samples take 16 bits and 5 of fraction, about their centre. Four levels of 9/7, unscaled, multiply
them by under 64 even between steps, so 28 bits hold every value of a real picture.
"""

ZERO = 1 << 27
CELL_MASK = (1 << 28) - 1  # only a damaged stream wraps
FRACTION_BITS = 5  # of lossy samples; lossless ones have none
LARGEST = 1 << 26  # no coefficient and no step is larger
