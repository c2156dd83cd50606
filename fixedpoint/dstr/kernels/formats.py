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

FORMATS = ("GRAY", "GRAY16", "RGB888", "BGR888", "RGB565_BE", "RGB565_LE", "YUYV", "UYVY")
PIXEL_BYTES = (1, 2, 3, 3, 2, 2, 2, 2)
