"""Interpolation by transform: the thesis's two test signals, and the picture halved and doubled."""

from collections.abc import Iterator

import numpy as np

import dstr
from dstr.images.pixels import Pixels
from dstr_reference.arrays import FloatArray
from dstr_reference.interpolation import METHODS, interpolate, interpolate_picture
from dstr_reference.sampling import reduce
from dstr_tools.measures.metrics import psnr
from dstr_tools.studies import figures, published
from dstr_tools.studies.outcome import Outcome, Row

NOTE = (
    "dB is the SNR of a test signal doubled in floats, or the PSNR of the picture after the "
    "low-pass filter of half sampling and dstr.enlarge."
)


def run(pixels: Pixels) -> Outcome:
    name = published.recognise(pixels)
    height, width = pixels.shape
    half = reduce(pixels, "half")
    rows: list[Row] = [
        {
            "signal": "picture",
            "method": method,
            "block": block,
            "dB": psnr(pixels, dstr.enlarge(half, 2, method, block=block)[:height, :width]),
            "published": published.INTERPOLATION.get((name, method, block)),
        }
        for method in METHODS
        for block in (4, 8, 16, 32, 64)
    ]
    return Outcome([*signal_rows(), *rows], figures.curves(rows, "block", "dB", ["method"]), NOTE)


def signal_rows() -> Iterator[Row]:
    for (signal, method), figure in published.SIGNALS.items():
        if signal == "sines":
            block = 32 - METHODS[method][1]  # one block of 32 samples
            truth = sines(np.arange(63) / 2)
            doubled = interpolate(sines(np.arange(32.0)), 2, method, block)[:63]
        else:
            block, side = 32, int(signal.removeprefix("rings-"))
            truth = rings(2 * side)[:-1, :-1]
            doubled = interpolate_picture(rings(side), 2, method, block)[:-1, :-1]
        snr = float(10 * np.log10(np.sum(truth**2) / np.sum((truth - doubled) ** 2)))
        yield {"signal": signal, "method": method, "block": block, "dB": snr, "published": figure}


def sines(n: FloatArray) -> FloatArray:
    return np.asarray(np.sin(np.outer(n, np.pi * np.array([0.2, 0.05, 0.02, 0.1]))).sum(axis=1))


def rings(side: int) -> FloatArray:
    x = np.linspace(0, 256, side, endpoint=False)
    r = x[:, None] ** 2 + x**2
    return np.asarray(np.sin(0.0005 * r) + np.cos(0.0008 * r) + np.sin(0.0002 * r))
