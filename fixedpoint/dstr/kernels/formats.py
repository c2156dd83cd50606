"""Pixel formats. Each odd one is the even one before it in the other byte order, greys aside."""

GRAY = 0
GRAY16 = 1  # little-endian
RGB888 = 2
BGR888 = 3
RGB565_BE = 4
RGB565_LE = 5
YUYV = 6
UYVY = 7
JPEG = 8  # a camera's file, which is read as one of the others
