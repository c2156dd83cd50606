"""The thesis's tables, from the reference in floats and from the integer kernels at 16 bits."""

import numpy as np
import pytest

import dstr
from dstr_reference.interpolation import interpolate, interpolate_picture

TABLE_3_1 = [("dstr", 31, 64.22), ("dct-fft", 32, 45.80), ("dct-i", 31, 32.39)]
TABLE_3_4 = [
    (method, step, snr)
    for step, row in [(2, (49.27, 45.41, 34.90, 34.33)), (1, (58.66, 52.74, 40.85, 40.71))]
    for method, snr in zip(("dstr", "dctd", "dct-fft", "dct-i"), row, strict=True)
]


def snr(truth, estimate):
    return 10 * np.log10(np.sum(truth**2) / np.sum((truth - estimate) ** 2))


def sines(n):
    return sum(np.sin(w * np.pi * n) for w in (0.2, 0.05, 0.02, 0.1))


def rings(step):
    x = np.arange(0, 256, step)
    r = x[:, None] ** 2 + x**2
    return np.sin(0.0005 * r) + np.cos(0.0008 * r) + np.sin(0.0002 * r)


def doubled_in_integers(signal, method, block):
    middle, scale = (signal.max() + signal.min()) / 2, 60000 / np.ptp(signal)
    pixels = np.rint((signal - middle) * scale + 32768).astype(np.uint16)
    return (dstr.enlarge(pixels, 2, method, block=block) - 32768.0) / scale + middle


@pytest.mark.parametrize(("method", "block", "published"), TABLE_3_1)
def test_table_3_1(method, block, published):
    samples, truth = sines(np.arange(32)), sines(np.arange(63) / 2)
    in_floats = interpolate(samples, 2, method, block)[:63]
    in_integers = doubled_in_integers(samples[None], method, block)[0, :63]
    assert snr(truth, in_floats) == pytest.approx(published, abs=0.01)
    # At 64 dB, rounding 63 samples to 16 bits shows in the second decimal.
    assert snr(truth, in_integers) == pytest.approx(published, abs=0.05)


@pytest.mark.parametrize(("method", "step", "published"), TABLE_3_4)
def test_table_3_4(method, step, published):
    samples, truth = rings(step), rings(step / 2)[:-1, :-1]
    in_floats = interpolate_picture(samples, 2, method, 32)
    for doubled in in_floats, doubled_in_integers(samples, method, 32):
        assert snr(truth, doubled[:-1, :-1]) == pytest.approx(published, abs=0.01)
