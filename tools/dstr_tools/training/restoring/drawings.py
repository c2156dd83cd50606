"""Pictures unlike photographs, on which a filter that knew only those would do harm."""

import string

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from dstr.images.pixels import Pixels

Levels = NDArray[np.float64]

LETTERS = list(string.ascii_letters + 3 * string.digits + ".,:-%/" + 12 * " ")


def draw(side: int, random: Generator) -> Pixels:
    """An RGB square of any kind."""
    kinds = (
        _text,
        _text,
        _text,
        _chart,
        _chart,
        _shapes,
        _noise,
        _noise,
        _noise,
        _ramp,
        _cells,
        _waves,
    )
    levels = kinds[random.integers(len(kinds))](side, random)
    if random.random() < 0.15:
        levels = levels + random.normal(size=(side, side, 1)) * random.uniform(0.3, 6)
    return np.asarray(levels.round().clip(0, 255), np.uint8)


def _colour(random: Generator) -> tuple[int, ...]:
    kind = random.integers(4)
    if kind < 2:
        return 3 * (int(random.choice([0, 255]) if kind else random.integers(256)),)
    return tuple(
        map(int, random.integers(256, size=3) if kind == 2 else 255 * random.integers(2, size=3))
    )


def _canvas(side: int, random: Generator) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    image = Image.new("RGB", (side, side), "white" if random.random() < 0.4 else _colour(random))
    pen = ImageDraw.Draw(image)
    pen.fontmode = "1" if random.random() < 0.3 else "L"
    return image, pen


def _write(pen: ImageDraw.ImageDraw, side: int, lines: int, random: Generator) -> None:
    size = int(np.exp(random.uniform(2, 3.8)))
    font = (
        ImageFont.load_default(size)
        if random.random() < 0.7
        else ImageFont.load_default_imagefont()
    )
    ink, top = _colour(random), random.integers(-4, side // lines)
    for y in range(top, side, int(size * random.uniform(1.1, 1.8)))[:lines]:
        words = "".join(random.choice(LETTERS, 2 * side // size))
        pen.text((int(random.integers(-4, 20)), y), words, ink, font)


def _text(side: int, random: Generator) -> Levels:
    image, pen = _canvas(side, random)
    _write(pen, side, 20, random)
    return np.asarray(image, float)


def _chart(side: int, random: Generator) -> Levels:
    image, pen = _canvas(side, random)
    ink = _colour(random)
    for at in range(random.integers(16), side, random.integers(4, 70)):
        pen.line([(at, 0), (at, side)], ink)
        pen.line([(0, at), (side, at)], ink)
    width, floor = int(random.integers(4, 33)), int(random.integers(side // 2, side))
    for left in range(0, side, width + random.integers(12))[: random.integers(12)]:
        pen.rectangle((left, int(random.integers(floor)), left + width - 1, floor), _colour(random))
    for _ in range(random.integers(4)):
        across = np.linspace(0, side, random.integers(3, 50))
        heights = random.uniform(0, side) + random.normal(0, 10, len(across)).cumsum()
        pen.line(
            list(zip(across, heights, strict=True)), _colour(random), int(random.integers(1, 4))
        )
    _write(pen, side, 2, random)
    return np.asarray(image, float)


def _shapes(side: int, random: Generator) -> Levels:
    fineness = int(random.choice([1, 3]))
    image, pen = _canvas(side * fineness, random)
    for _ in range(int(np.exp(random.uniform(0, 5)))):
        corner = random.uniform(-0.1, 1, 2) * image.width
        box = [*corner, *(corner + np.exp(random.uniform(-4.5, -0.5, 2)) * image.width)]
        (pen.ellipse, pen.rectangle, pen.line)[random.integers(3)](box, _colour(random))
    return np.asarray(image.reduce(fineness), float)


def _noise(side: int, random: Generator) -> Levels:
    shape = side, side, random.choice([1, 3, 3])
    kind = random.integers(5)
    if kind > 2:
        return np.zeros(3) + random.integers(256, size=shape)
    if kind == 1:  # stars, dust or dither
        specks = random.random(shape) < np.exp(random.uniform(-7, -0.7))
        return np.where(specks, _colour(random), _colour(random)).astype(float)
    grain = random.normal(size=shape) * np.exp(random.uniform(-1, 4.3))
    return np.asarray(grain + _colour(random))


def _ramp(side: int, random: Generator) -> Levels:
    down, across = np.mgrid[:side, :side] / side - random.random((2, 1, 1))
    share = (down, across, down + across, np.hypot(down, across))[random.integers(4)]
    slopes = random.normal(size=random.choice([1, 3])) * np.exp(random.uniform(0, 5.5))
    return np.asarray(random.uniform(0, 255, 3) + share[..., None] * slopes)


def _cells(side: int, random: Generator) -> Levels:
    """Chessboards, bars, codes and enlarged pixels, often in step with the coder's tiles."""
    sizes = [1, 2, 3, 4, 5, 8, 8, 10, 16, 16, 20, 32, 40, side]
    height, width = random.choice(sizes, 2) if random.random() < 0.4 else [random.choice(sizes)] * 2
    down, across = np.mgrid[:side, :side] + random.integers(8) * (random.random() < 0.3)
    down, across = down // height, across // width
    palette = np.array([_colour(random) for _ in range(random.choice([2, 2, 64]))], float)
    if random.random() < 0.4:
        return np.asarray(palette[(down + across) % 2])
    return np.asarray(palette[random.integers(len(palette), size=(side + 8,) * 2)[down, across]])


def _waves(side: int, random: Generator) -> Levels:
    down, across = np.mgrid[:side, :side] - random.uniform(0, side, (2, 1, 1))
    angle = random.choice([0, np.pi / 2, random.uniform(0, np.pi)])
    phase = (down * np.cos(angle) + across * np.sin(angle)) * np.exp(random.uniform(-3, 1.1))
    if random.random() < 0.3:
        phase = (down**2 + across**2) * random.uniform(0.2, 2) / side
    share = (np.sin(phase)[..., None] * random.choice([0.5, 0.5, 100])).clip(-0.5, 0.5) + 0.5
    return np.asarray(share * _colour(random) + (1 - share) * _colour(random))
