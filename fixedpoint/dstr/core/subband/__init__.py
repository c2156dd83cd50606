"""Subband mode: lifting, a dead zone and the range coder; lossless and 16-bit pictures."""
