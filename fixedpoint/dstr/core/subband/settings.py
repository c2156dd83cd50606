"""The header's 16 bits of settings. In a bounded file, they are all the bound."""

LOSSLESS = 0x8000
LEVELS_SHIFT = 13
PERCEPTUAL = STORED = 0x1000  # the first in a lossy file, the second in a lossless one
CODE = 0x0FFF  # a lossy file's step code, or the pixel format that a lossless one restores

BOUNDED_BANK = "med2"  # a bounded file lifts nothing, but its header must name a bank
