"""Key frames, a row at a time. A `line` is GRAY, YUYV or RGB888: 1, 2 or 3 bytes a pixel."""
