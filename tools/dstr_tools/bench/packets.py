"""What packets cost at about 0.5 bits a pixel, and what losing them costs, beside JPEG."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.fft import dctn, idctn

import dstr
from dstr.images.pixels import Pixels
from dstr.kernels.packets.tiles import STORE_BIAS
from dstr.packets.concealment import conceal
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.codecs import load, save, setting_near
from dstr_tools.bench.result import Result
from dstr_tools.measures.loss import lose
from dstr_tools.measures.metrics import psnr

BPP = 0.5
PACKET_SIZE = 222
MOST_OVERHEAD = {222: 15, 51: 45}  # % over the single file, by packet size
LOSSES = (0, 0.05, 0.1, 0.2, 0.3)
TRIALS, PLOT_TRIALS = 16, 3  # for each picture
PACKET_HEAD = 12  # what JPEG's packets are charged for numbering and checks: the least of ours
RESTART_INTERVALS = (8, 20)  # in blocks


@dataclass(frozen=True)
class Sent:
    """A picture as packets of these sizes. `receive` decodes those with the given numbers."""

    pixels: Pixels
    sizes: list[int]
    receive: Callable[[list[int]], Pixels]


def run(bench: Bench) -> Iterator[Result]:
    pictures = bench.pictures("qvga")
    sent = {}
    for name, transform in ("DSTr", "dstr"), ("DCT", "dct"):
        rated = [(pixels, quality_near(pixels, transform)) for pixels in pictures]
        for size, most in MOST_OVERHEAD.items():
            cost = float(np.mean([overhead(*each, transform, size) for each in rated]))
            yield Result(f"{name}: {size}-byte packets over the file", cost, "%", at_most=most)
        sent[name] = [as_packets(pixels, quality=q, transform=transform) for pixels, q in rated]
        fall = mean_psnr(sent[name], 0, 1) - mean_psnr(sent[name], 0.1, TRIALS)
        yield Result(f"{name}: fall in PSNR with 10% lost", fall, "dB", at_most=3.5)
        others = [
            as_packets(pixels, quality=quality_near(pixels, transform), transform=transform)
            for pixels in bench.pictures("train")
        ]
        fall = mean_psnr(others, 0, 1) - mean_psnr(others, 0.1, PLOT_TRIALS)
        yield Result(f"{name}: the same on the training pictures", fall, "dB")

    # All curves are at DSTr's total bytes.
    totals = [(each.pixels, sum(each.sizes)) for each in sent["DSTr"]]
    curves = {
        "DSTr": _curve(sent["DSTr"]),
        "DCT": _curve([as_packets(p, max_bytes=n, transform="dct") for p, n in totals]),
        "DSTr, parity=4": _curve([as_packets(p, max_bytes=n, parity=4) for p, n in totals]),
    }
    jpegs = [
        _curve([as_jpeg(*each, interval) for each in totals]) for interval in RESTART_INTERVALS
    ]
    curves["JPEG with restart markers"] = np.max(jpegs, axis=0).tolist()
    for name, curve in curves.items():
        for loss in 0, 0.1:
            yield Result(f"same bytes, {loss:.0%} lost: {name}", curve[LOSSES.index(loss)], "dB")
    bench.save("packet-loss", _plot(curves))


def quality_near(pixels: Pixels, transform: str) -> int:
    size = BPP * pixels.size / 8
    return setting_near(size, lambda q: dstr.encode(pixels, transform=transform, quality=q))


def overhead(pixels: Pixels, quality: int, transform: str, packet_size: int) -> float:
    """How much more the packets take than the file, in %."""
    packets = dstr.encode_packets(pixels, packet_size, quality=quality, transform=transform)
    file = dstr.encode(pixels, quality=quality, transform=transform)
    return 100 * (sum(map(len, packets)) / len(file) - 1)


def mean_psnr(sent: Sequence[Sent], loss: float, trials: int) -> float:
    """Each trial has its own seed. A picture of which nothing arrives counts as grey."""
    figures = []
    for seed, each in enumerate(list(sent) * trials):
        arrived = lose(range(len(each.sizes)), loss, seed=seed)
        figures.append(min(psnr(each.pixels, each.receive(arrived) if arrived else 128), 99))
    return float(np.mean(figures))


def as_packets(pixels: Pixels, enhance: bool = False, **options: Any) -> Sent:
    packets = dstr.encode_packets(pixels, PACKET_SIZE, **options)

    def receive(numbers: list[int]) -> Pixels:
        return dstr.decode_packets((packets[n] for n in numbers), enhance=enhance)

    return Sent(pixels, list(map(len, packets)), receive)


def as_jpeg(pixels: Pixels, total: int, interval: int) -> Sent:
    """JPEG at its best: its tables go free, and its holes are filled as ours are.

    The scan is cut into full packets. An interval decodes if all its bytes arrive.
    """
    room = PACKET_SIZE - PACKET_HEAD

    def encode(quality: int) -> bytes:
        return save(pixels, "JPEG", quality=quality, optimize=True, restart_marker_blocks=interval)

    file = encode(setting_near(total * room / PACKET_SIZE, lambda q: _scan(encode(q))))
    scan = _scan(file)
    starts = [0, *(marker.start() for marker in re.finditer(rb"\xff[\xd0-\xd7]", scan))]
    ends = [*starts[1:], len(scan)]
    needs = [set(range(a // room, (b - 1) // room + 1)) for a, b in zip(starts, ends, strict=True)]
    decoded = np.asarray(load(file))
    blocks = decoded.reshape(len(decoded) // 8, 8, -1, 8).swapaxes(1, 2) - 128.0
    stored = np.rint(16 * dctn(blocks, axes=(2, 3), norm="ortho") + STORE_BIAS).astype(np.uint16)

    def receive(numbers: list[int]) -> Pixels:
        whole = np.repeat([need <= set(numbers) for need in needs], interval)
        arrived = whole[: stored[..., 0, 0].size].reshape(*stored.shape[:2], 1, 1)
        tiles = np.pad(stored * arrived, ((1, 0), (1, 0), (0, 0), (0, 0)))
        conceal(tiles, np.zeros(tiles.shape[:2], np.uint16), 1, "dct")
        mended = idctn((tiles[1:, 1:] - float(STORE_BIAS)) / 16, axes=(2, 3), norm="ortho") + 128
        return np.asarray(
            mended.swapaxes(1, 2).reshape(decoded.shape).round().clip(0, 255), np.uint8
        )

    sizes = [PACKET_HEAD + len(scan[at : at + room]) for at in range(0, len(scan), room)]
    return Sent(pixels, sizes, receive)


def _scan(jpeg: bytes) -> bytes:
    """The entropy-coded bytes of a baseline file."""
    at = 2
    while True:
        marker, at = jpeg[at + 1], at + 2 + int.from_bytes(jpeg[at + 2 : at + 4])
        if marker == 0xDA:
            return jpeg[at:-2]


def _curve(sent: Sequence[Sent]) -> list[float]:
    return [mean_psnr(sent, loss, PLOT_TRIALS if loss else 1) for loss in LOSSES]


def _plot(curves: dict[str, list[float]]) -> Figure:
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    panel = figure.subplots()
    for name, curve in curves.items():
        panel.plot(100 * np.array(LOSSES), curve, marker=".", label=name)
    title = f"320×240 grey, {PACKET_SIZE}-byte packets, the same total bytes"
    panel.set(title=title, xlabel="% of each picture's packets lost", ylabel="mean PSNR, dB")
    panel.grid(alpha=0.3)
    panel.legend()
    return figure
