"""Sort tiles into four classes: measure each with a byte, and cut at three thresholds."""

from math import ceil

import numpy as np
from scipy import ndimage

from dstr_reference.arrays import FloatArray, IntArray
from dstr_reference.fixed.settings import Settings

ISOLATED_POINT = np.array([[-1, -1, -1], [-1, 8, -1], [-1, -1, -1]])
HIT = 8 * 10  # a pixel more than 10 from the mean of its eight neighbours
HIT_THRESHOLDS = [0, 10, 20]


def measure(plane: FloatArray, tiles: FloatArray, settings: Settings) -> IntArray:
    """One number for each row of `tiles`, which holds the plane's coefficients, DC first."""
    if settings.classifier == "segmentation":
        return hits(plane, settings.block)
    energy = np.sum(tiles[:, 1:] ** 2, axis=1)
    return np.asarray(8 * np.log2(1 + 4096 * energy), np.int64)


def hits(plane: FloatArray, block: int) -> IntArray:
    """The isolated points of each tile, for each 64 of its pixels, rounded up."""
    points = np.abs(ndimage.convolve(plane, ISOLATED_POINT, mode="nearest")) > HIT
    share = points.reshape(len(plane) // block, block, -1, block).mean(axis=(1, 3))
    return np.asarray(np.ceil(64 * share), np.int64).ravel()


def choose_classes(measures: IntArray, settings: Settings) -> IntArray:
    """By energy, each class takes an equal share of the tiles that those below it left.

    The first also takes every flat tile.
    """
    if settings.classifier == "segmentation":
        return classify(measures, HIT_THRESHOLDS)
    ranked, classes, taken = np.argsort(measures, kind="stable"), np.zeros_like(measures), 0
    for classes_left in range(settings.classes, 1, -1):
        taken += ceil((len(measures) - taken) / classes_left)
        taken = max(taken, int(np.sum(measures == 0)))
        classes[ranked[taken:]] += 1
    return classes


def classify(measures: IntArray, thresholds: list[int]) -> IntArray:
    """A tile's class is the number of thresholds that its measure passes."""
    return np.asarray(np.searchsorted(thresholds, measures), np.int64)
