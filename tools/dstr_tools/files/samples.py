"""Photographs to fall back on when the user names none: those that scikit-image ships."""

from importlib.util import find_spec
from pathlib import Path

NAMES = ("astronaut.png", "chelsea.png", "coffee.png", "rocket.jpg", "motorcycle_left.png")


def photographs() -> list[Path]:
    package = find_spec("skimage")
    if not package or not package.origin:
        raise ValueError("name your own pictures, or install scikit-image for its photographs")
    return [Path(package.origin).parent / "data" / name for name in NAMES]
