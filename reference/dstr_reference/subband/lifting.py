"""The banks as the codec runs them: lifting steps, in place, with the bands interleaved."""

from collections.abc import Iterator

import numpy as np

from dstr_reference.arrays import FloatArray, IntArray
from dstr_reference.subband.banks import median_of_kept

# Steps alternate, odd samples first: each adds its weight times the sum of the two neighbours.
# The format holds the weights to 14 binary places, and leaves 9/7's scaling to the quantizer.
WEIGHTS = {
    "9/7": np.round(np.array([-1.586134342, -0.052980119, 0.882911076, 0.443506852]) * 2**14)
    / 2**14,
    "5/3": np.array([-1 / 2, 1 / 4]),
    "med2": np.array([-1 / 2]),
}

LOW, ACROSS, DOWN, DIAGONAL = range(4)  # bit 0: high-pass along rows; bit 1: along columns


def band(plane: FloatArray, level: int, kind: int) -> FloatArray:
    """A view of one band of a transformed plane."""
    half = 2 ** (level - 1)
    return plane[half * (kind // 2) :: 2 * half, half * (kind % 2) :: 2 * half]


def analyse(
    plane: FloatArray | IntArray, bank: str, levels: int, whole: bool = False
) -> FloatArray:
    """With `whole`, each step is rounded, so that whole numbers come back exactly."""
    bands = plane.astype(float)
    for lines, step in _steps(bands, bank, levels):
        lines[:, 1 - step % 2 :: 2] += _lift(lines, bank, step, whole)
    return bands


def synthesise(plane: FloatArray, bank: str, levels: int, whole: bool = False) -> FloatArray:
    plane = plane.astype(float)
    for lines, step in reversed(list(_steps(plane, bank, levels))):
        lines[:, 1 - step % 2 :: 2] -= _lift(lines, bank, step, whole)
    return plane


def _steps(plane: FloatArray, bank: str, levels: int) -> Iterator[tuple[FloatArray, int]]:
    """At each level: the rows, the low half's columns, and the high half's."""
    for level in range(levels):
        low = plane[:: 2**level, :: 2**level]
        for lines in low, low[:, ::2].T, low[:, 1::2].T:
            if len(lines) and lines.shape[1] > 1:
                for step in range(len(WEIGHTS[bank]) if bank in WEIGHTS else 1):
                    yield lines, step


def _lift(lines: FloatArray, bank: str, step: int, whole: bool) -> FloatArray:
    if bank in WEIGHTS:
        mirrored = np.pad(lines, ((0, 0), (1, 1)), "reflect")
        change = WEIGHTS[bank][step] * (mirrored[:, :-2] + mirrored[:, 2:])[:, 1 - step % 2 :: 2]
    else:
        change = -median_of_kept(lines[:, ::2], lines.shape[1] // 2, bank)
    return np.asarray(np.floor(change + 0.5) if whole else change)
