"""Pictures that a learned filter could harm, made apart from those that it is trained on."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from dstr.images.pixels import Pixels
from dstr_tools.bench.codecs import load, save

HEIGHT, WIDTH = 120, 160
NEIGHBOURS = [(y, x) for y in range(3) for x in range(3)]


def unusual_pictures(photograph: Pixels) -> dict[str, Pixels]:
    """In RGB, as `photograph` is. It must be 320×240 at least."""
    random = np.random.default_rng(0)
    down, across = np.mgrid[:HEIGHT, :WIDTH]
    grain = random.normal(size=(HEIGHT, WIDTH, 3))
    scene = photograph[60 : 60 + HEIGHT, 80 : 80 + WIDTH]
    pictures: dict[str, ArrayLike] = {
        "text": _text("black", "white", "serif"),
        "lit digits": _text("red", "black", "monospace"),
        "chart": _chart(),
        "white noise": random.integers(256, size=(HEIGHT, WIDTH, 3)),
        "coloured blotches": 128 + 50 * sum(np.roll(grain, n, (0, 1)) for n in NEIGHBOURS) / 3,
        "flat field": np.full((HEIGHT, WIDTH, 3), (90, 140, 201)),
        "grainy field": 120 + 3 * grain,
        "ramp": across * 255 / WIDTH,
        "faint ramp": 100 + (down + across) / 24,
        "night": scene / 12 + 2 * grain,
        "stars": 4 + 240 * (random.random((HEIGHT, WIDTH)) < 0.003),
        "overexposed": 3.0 * scene,
        "chessboard": 255 * ((down // 8 + across // 8) % 2),
        "stripes": 255 * (down % 2),
        "bar code": 255 * random.integers(2, size=WIDTH)[across // 2],
        "colour bars": 255 * (across[..., None] // 20 >> np.arange(3) & 1),
        "rings": 128 + 100 * np.cos((down**2 + across**2) / 150),
        "dither": 255 * (scene[..., 1] > random.integers(256, size=(HEIGHT, WIDTH))),
        "a camera's JPEG": np.asarray(load(save(scene, "JPEG", quality=60))),
        "RGB565": scene & np.array([0xF8, 0xFC, 0xF8]),
        "enlarged pixels": scene[down // 4, across // 4],
    }
    for height, width in (1, 1), (3, 5), (8, 8), (2, 150), (17, 19), (24, 32), (48, 64):
        pictures[f"{width}×{height}"] = scene[:height, :width]
    return {name: _as_rgb(levels) for name, levels in pictures.items()}


def _as_rgb(levels: ArrayLike) -> Pixels:
    return np.asarray(np.rint(np.atleast_3d(levels) + np.zeros(3)).clip(0, 255), np.uint8)


def _text(ink: str, paper: str, family: str) -> Pixels:
    figure = Figure((WIDTH / 100, HEIGHT / 100), 100, facecolor=paper)
    lines = "Meter 7, north gate", "004518.3 kWh", "The river rose by", "86 cm at 03:59"
    for n, line in enumerate(lines):
        figure.text(0.02, 0.8 - 0.24 * n, line, color=ink, family=family, size=8 + 5 * (n % 2))
    return _rendered(figure)


def _chart() -> Pixels:
    figure = Figure((WIDTH / 50, HEIGHT / 50), 50)
    panel = figure.subplots()
    panel.bar(range(7), [3, 5, 2, 7, 6, 1, 4])
    panel.plot(np.linspace(0, 6, 50), 5 + 3 * np.sin(np.linspace(0, 9, 50)), "C1")
    panel.grid()
    return _rendered(figure)


def _rendered(figure: Figure) -> Pixels:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()  # type: ignore[no-untyped-call]
    return np.asarray(canvas.buffer_rgba())[..., :3]  # type: ignore[no-untyped-call]
