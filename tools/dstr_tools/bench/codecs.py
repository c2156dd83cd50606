"""dstr and its peers behind one interface, each on one thread."""

import io
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import Image

import dstr
from dstr.images.pixels import Pixels


@dataclass(frozen=True)
class Codec:
    """`settings` span at least the PSNR of JPEG's, so that BD-rates cover all of JPEG's curve."""

    encode: Callable[[Pixels, Any], bytes]
    decode: Callable[[bytes], Any]
    settings: tuple[float, ...]

    def pixels(self, data: bytes, like: Pixels) -> Pixels:
        decoded = self.decode(data)
        if isinstance(decoded, Image.Image):
            decoded = decoded.convert("L" if like.ndim == 2 else "RGB")
        return np.asarray(decoded)


def save(pixels: Pixels, format: str, **options: Any) -> bytes:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, format, **options)
    return file.getvalue()


def load(data: bytes) -> Image.Image:
    image = Image.open(io.BytesIO(data))
    image.load()
    return image


def compact(transform: str, enhance: bool = False, perceptual: bool = False) -> Codec:
    return Codec(
        lambda pixels, q: dstr.encode(
            pixels, transform=transform, quality=q, perceptual=perceptual
        ),
        lambda data: dstr.decode(data, enhance=enhance),
        (8, 15, 27, 45, 70, 92) if perceptual else (6, 12, 22, 40, 65, 85),
    )


def _jpeg_2000(pixels: Pixels, decibels: float) -> bytes:
    layers = {"quality_mode": "dB", "quality_layers": [decibels]}
    return save(pixels, "JPEG2000", irreversible=True, no_jp2=True, mct=pixels.ndim - 2, **layers)


JPEG = Codec(lambda pixels, q: save(pixels, "JPEG", quality=q), load, (10, 20, 30, 50, 70, 85))
PEERS = {
    "WebP": Codec(
        lambda pixels, q: save(pixels, "WEBP", quality=q, method=6), load, (0, 8, 25, 50, 75, 87)
    ),
    "JPEG 2000": Codec(_jpeg_2000, load, (22, 26, 30, 34, 38, 43)),
    "AVIF": Codec(
        lambda pixels, q: save(pixels, "AVIF", quality=q, speed=4, max_threads=1),
        load,
        (10, 22, 35, 48, 60, 75),
    ),
}


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The least CPU time of several runs, after one that warms the caches."""
    work()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def setting_near(size: float, encode: Callable[[int], bytes]) -> int:
    """The quality, from 1 to 100, whose file is nearest to `size` bytes."""
    low, high = 1, 100
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if len(encode(middle)) < size else (low, middle)
    return min(low, high, key=lambda quality: abs(len(encode(quality)) - size))
