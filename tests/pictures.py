"""Pictures for the tests: scikit-image's photographs, and the public sets beside the checkout."""

from pathlib import Path

import numpy as np
import pytest
import skimage.data
from PIL import Image

SHARED = Path(__file__).resolve().parents[2] / "shared" / "pictures"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is not there")


def photograph(width=96, height=64, colour=False):
    """A busy part of a photograph, up to 512 pixels a side."""
    left, top = min(160, 512 - width), min(80, 512 - height)
    image = Image.fromarray(skimage.data.astronaut()[top : top + height, left : left + width])
    return np.asarray(image if colour else image.convert("L"))


def noise(*shape, dtype=np.uint8, seed=0):
    return np.random.default_rng(seed).integers(0, np.iinfo(dtype).max, shape, dtype, True)


def shared(name, mode="L"):
    return np.asarray(Image.open(SHARED / name).convert(mode))
