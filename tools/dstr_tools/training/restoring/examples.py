"""Code pictures in every way that the filter will meet, and cut them into batches."""

from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.random import Generator
from numpy.typing import NDArray
from PIL import Image
from torch import Tensor

import dstr
from dstr.core.header import Header
from dstr.core.reading import read_header
from dstr.images.arrays import to_frame, to_pixels
from dstr.images.pixels import Pixels
from dstr.packets.decoder import fill_frame
from dstr.packets.reading import read_packet, read_run
from dstr.restore.evidence import UNIT, Evidence, Mask, gather, usual_step
from dstr_tools.measures.loss import lose
from dstr_tools.training.restoring.drawings import draw
from dstr_tools.training.restoring.photographs import from_camera, vary

SIDE, PATCH, BATCH = 160, 80, 8
POOL = 256  # coded pictures at hand; each batch replaces one

# The shares of the pictures that are:
DRAWN = 0.11
SPOILT = 0.05  # by a camera's own coding
SINE = 0.62  # DSTr is the harder to mend
FOR_THE_EYE = 0.2
HOLED = 0.07
RAGGED = 0.2  # their last tiles are not whole


class Example(NamedTuple):
    source: Pixels
    decoded: Pixels
    evidence: Evidence
    usual_error: float
    step: float
    is_fragile: bool  # drawn or spoilt: what looks like coding noise may be in the source


class Batch(NamedTuple):
    """Pictures are batch × channel × row × column. Grey ones have three equal channels."""

    source: Tensor
    decoded: Tensor
    planes: Tensor
    spectra: Tensor
    traits: Tensor
    scales: Tensor
    usual_error: Tensor  # plain decoding's mean square, over the picture that a patch is cut from
    step: Tensor
    is_fragile: Tensor


class Examples:
    def __init__(self, photographs: list[Image.Image], random: Generator, pool: int = POOL) -> None:
        self.photographs = photographs
        self.random = random
        self.pool = [self._example() for _ in range(pool)]

    def batch(self) -> Batch:
        self.pool = [*self.pool[1:], self._example()]
        patches = [
            self._patch(self.pool[n]) for n in self.random.integers(len(self.pool), size=BATCH)
        ]
        parts = [
            torch.from_numpy(np.array(part, np.float32)) for part in zip(*patches, strict=True)
        ]
        return Batch(*(part.permute(0, 3, 1, 2) if part.ndim == 4 else part for part in parts))

    def _patch(self, example: Example) -> tuple[Any, ...]:
        source, decoded, (planes, spectra, traits, scales), *figures = example
        top, left = UNIT * self.random.integers((SIDE - PATCH) // UNIT + 1, size=2)
        area = np.s_[top : top + PATCH, left : left + PATCH]
        tiles = np.s_[top // 8 : (top + PATCH) // 8, left // 8 : (left + PATCH) // 8]
        pair, scales = np.array([source[area], decoded[area]]), scales[area]
        if source.ndim == 2:
            pair = np.stack(3 * [pair], axis=-1)
            scales = scales * np.array([1, 0, 0], np.float32)
        return *pair, planes[area], spectra[tiles], traits, scales, *figures

    def _example(self) -> Example:
        random = self.random
        kind = random.random()
        if kind < DRAWN:
            source = draw(SIDE, random)
        else:
            source = vary(self.photographs[random.integers(len(self.photographs))], SIDE, random)
        is_fragile = kind < DRAWN + SPOILT
        if is_fragile and kind >= DRAWN:
            source = from_camera(source, random)
        options: dict[str, Any] = {"transform": "dstr" if random.random() < SINE else "dct"}
        options["perceptual"] = random.random() < FOR_THE_EYE
        if random.random() < 0.35:
            source = np.asarray(Image.fromarray(source).convert("L"), np.uint8)
        elif random.random() < (0.35 if is_fragile else 0.1):
            options["chroma"] = "4:4:4"
        if random.random() < (0.6 if is_fragile else 0.15):
            options["quality"] = int(np.clip(random.integers(-4, 106), 1, 100))
        else:
            options["quality"] = int(random.uniform(6**0.5, 80**0.5) ** 2)
        if random.random() < RAGGED:
            source = source[: SIDE - random.integers(UNIT), : SIDE - random.integers(UNIT)]
        if not is_fragile and options["quality"] < 70 and random.random() < HOLED:
            decoded, header, lost = _over_lossy_link(source, options, random)
        else:
            data = dstr.encode(source, **options)
            decoded, header = dstr.decode(data), read_header(data)
            lost = np.zeros((SIDE // 8, SIDE // 8), bool)
        error = np.mean(np.square(decoded.astype(np.float32) - source))
        source, decoded = _padded(source, SIDE), _padded(decoded, SIDE)
        evidence = gather(decoded, header, _padded(lost, SIDE // 8))
        return Example(source, decoded, evidence, float(error), usual_step(header), is_fragile)


def _padded(grid: NDArray[Any], side: int) -> NDArray[Any]:
    rows, columns = (np.arange(side).clip(max=length - 1) for length in grid.shape[:2])
    return np.asarray(grid[np.ix_(rows, columns)])


def _over_lossy_link(
    source: Pixels, options: dict[str, Any], random: Generator
) -> tuple[Pixels, Header, Mask]:
    sent = dstr.encode_packets(source, int(random.integers(70, 200)), **options)
    arrived = lose(sent, random.uniform(0.05, 0.3), seed=int(random.integers(2**30))) or sent
    packets = [read_packet(packet) for packet in arrived]
    label, frame = packets[0].label, to_frame(np.zeros(source.shape, np.uint8))
    runs = [read_run(packet.body, label.tiles) for packet in packets]
    lost = fill_frame(runs, label.header, frame)
    return to_pixels(frame), label.header, lost
