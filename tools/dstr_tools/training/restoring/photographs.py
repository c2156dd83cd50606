"""Many pictures from a few photographs: cut, scaled, turned, tinted, and spoilt as cameras do."""

import io

import numpy as np
from numpy.random import Generator
from PIL import Image, ImageFilter

from dstr.images.pixels import Pixels

FILTERS = Image.Resampling.BOX, Image.Resampling.LANCZOS, Image.Resampling.HAMMING


def vary(photograph: Image.Image, side: int, random: Generator) -> Pixels:
    """An RGB square."""
    span = min(side * np.exp(max(random.uniform(-0.2, 1.3), 0)), *photograph.size)
    left, top = (int(random.uniform(0, length - span)) for length in photograph.size)
    box = left, top, left + span, top + span
    image = photograph.resize((side, side), FILTERS[random.integers(len(FILTERS))], box)
    if turn := int(random.integers(8)):
        image = image.transpose(Image.Transpose(turn - 1))
    if random.random() < 0.04:
        image = image.filter(ImageFilter.GaussianBlur(random.uniform(0.5, 3)))
    elif random.random() < 0.01:
        image = image.reduce(int(random.choice([2, 4]))).resize(
            image.size, Image.Resampling.NEAREST
        )

    levels = np.asarray(image, np.float32)
    if random.random() < 0.3:
        levels = levels[..., random.permutation(3)]
    grey = levels.mean(axis=2, keepdims=True)
    levels = grey + (levels - grey) * random.uniform(0.5, 1.3)
    levels = levels * random.uniform(0.75, 1.25) + random.uniform(-10, 20)
    if random.random() < 0.04:  # night
        levels *= random.uniform(0.04, 0.3)
    if random.random() < 0.07:
        levels += random.normal(size=(side, side, random.choice([1, 3]))) * random.uniform(1, 12)
    return np.asarray(levels.round().clip(0, 255), np.uint8)


def from_camera(pixels: Pixels, random: Generator) -> Pixels:
    """Through RGB565 or JPEG."""
    if random.random() < 0.15:
        return pixels & np.array([0xF8, 0xFC, 0xF8], np.uint8)
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "JPEG", quality=int(random.integers(30, 95)))
    return np.asarray(Image.open(file))
