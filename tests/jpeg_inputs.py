"""JPEG files that Pillow cannot write, and both readers' view of any JPEG."""

import io

import numpy as np
from PIL import Image

from dstr.core.sources.jpeg import open_jpeg
from dstr.core.sources.reader import Reader

SYMBOLS = [run << 4 | size for run in range(16) for size in range(12)]


def segment(marker, body):
    return bytes([0xFF, marker]) + (len(body) + 2).to_bytes(2) + bytes(body)


def forged(width, height, samplings, blocks, steps=(1,) * 64, code_bits=8):
    """`blocks` are 64 levels each, in zigzag order, the first as a difference."""
    bits = ""
    for levels in blocks:
        run = 0
        for n, level in enumerate(map(int, levels)):
            if n and not level and run < 15 and any(levels[n:]):
                run += 1
                continue
            size = abs(level).bit_length()
            bits += f"{SYMBOLS.index(run << 4 | size):0{code_bits}b}"
            bits += f"{level - (level < 0) & (1 << size) - 1:0{size}b}" if size else ""
            run = 0
            if n and not any(levels[n:]):
                break
    bits += "1" * (-len(bits) % 8)
    data = int(bits, 2).to_bytes(len(bits) // 8).replace(b"\xff", b"\xff\0")
    frame = [8, *height.to_bytes(2), *width.to_bytes(2), len(samplings)]
    scan, tables = [len(samplings)], []
    for name, sampling in enumerate(samplings, 1):
        frame += name, sampling, 0
        scan += name, 0
    for name, count in (0, 12), (0x10, len(SYMBOLS)):
        tables += name, *(count * (n == code_bits) for n in range(1, 17)), *SYMBOLS[:count]
    parts = (0xDB, [0, *steps]), (0xC0, frame), (0xC4, tables), (0xDA, [*scan, 0, 63, 0])
    return b"\xff\xd8" + b"".join(segment(*part) for part in parts) + data + b"\xff\xd9"


def reduced_size(data, scale):
    return tuple(-(-side // scale) for side in Image.open(io.BytesIO(data)).size)


def read(data, size=(0, 0), colour="4:4:4"):
    """Our rows, as H×W×bytes."""
    source = open_jpeg(Reader(data), *size, colour)
    source.reserve(source.height)
    source.fetch(0, source.height)
    return np.frombuffer(source.pixels, np.uint8).reshape(source.height, source.width, -1)


def pillows(data, scale=1, mode="RGB"):
    image = Image.open(io.BytesIO(data))
    size = reduced_size(data, scale)
    image.draft(mode, (image.width // scale, image.height // scale))
    assert image.size == size
    return np.asarray(image)


class Trickle(io.BytesIO):
    """A file whose reads come back short."""

    def __init__(self, data, most):
        super().__init__(data)
        self.most = most

    def readinto(self, buffer):
        return super().readinto(memoryview(buffer)[: self.most])
