"""From a Pillow image to the pixels that a viewer shows."""

import numpy as np
from PIL import Image, ImageOps

from dstr.arrays import Pixels


def as_viewed(image: Image.Image) -> Pixels:
    image = ImageOps.exif_transpose(image)
    if image.mode.startswith("I;16"):
        return np.asarray(image).astype(np.uint16)
    return np.asarray(image.convert("L" if image.mode in ("1", "L") else "RGB"))
