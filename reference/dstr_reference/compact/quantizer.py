"""The steps, which are part of the format, and the choice of levels, which is the encoder's."""

import numpy as np

from dstr_reference.arrays import FloatArray, IntArray, nearest
from dstr_reference.compact.tiles import SCAN, M

UNIT = 64  # steps are whole numbers of 64ths
FINEST, COARSEST = UNIT, 2**16 - 1

EDGE_STEPS = np.arange(26, 33) / 32  # by frequency, as a share of the interior's step
CORNER_STEP, CHROMA_CORNER_STEP, DC_STEP, CHROMA_STEP = 3 / 16, 2 / 16, 13 / 16, 9 / 16

# What is added before rounding down. A level among zeros costs more bits, so it must be larger.
ROUNDING, LONE_ROUNDING, EDGE_ROUNDING = 0.42, 0.28, 0.35
# A last coefficient under STRONG is kept if it reaches WEAK + GAP_COST · the gap before it.
STRONG, WEAK, GAP_COST = 0.92, 0.64, 1 / 25

NEIGHBOURS = ((0, 1), (1, 0), (1, 1), (0, 2), (2, 0))  # all later in the scan, so sent earlier


def step_matrix(step: int, transform: str, plane: int = 0, colour: str = "grey") -> FloatArray:
    """The step at each position of a plane's tiles, in grey levels."""
    if plane and colour == "4:2:0":  # a sample stands for four pixels, so its error counts more
        step = max(int(step * CHROMA_STEP), FINEST)
    steps = np.full((M, M), float(step))
    if transform == "dstr":
        steps[0, 1:] = steps[1:, 0] = step * EDGE_STEPS
        steps[0, 0] *= CHROMA_CORNER_STEP if plane else CORNER_STEP
    else:
        steps[0, 0] *= DC_STEP
    steps[0, 0] = max(steps[0, 0], FINEST)
    return np.asarray(np.floor(steps) / UNIT)


def dequantize(levels: IntArray | FloatArray, steps: FloatArray | float) -> FloatArray:
    """Level times step, cut towards zero to a 16th."""
    return np.asarray(np.trunc(levels * steps * 16) / 16)


def dead_zone(exact: FloatArray, rounding: float | FloatArray) -> IntArray:
    return np.asarray(np.sign(exact) * np.floor(np.abs(exact) + rounding), np.int64)


def choose_levels(exact: FloatArray) -> IntArray:
    """Levels for tiles of coefficients in units of their steps. Whole numbers stay as they are."""
    tiles = exact.reshape(-1, M, M)
    ends = np.array([_scan_length(sizes) for sizes in np.abs(tiles.reshape(-1, M * M)[:, SCAN])])
    levels = np.zeros((len(tiles), M + 2, M + 2), np.int64)
    for n in reversed(range(len(SCAN))):
        v, u = divmod(SCAN[n], M)
        in_company = np.any([levels[:, v + dv, u + du] for dv, du in NEIGHBOURS], axis=0)
        rounding = np.where(in_company, ROUNDING, LONE_ROUNDING)
        levels[:, v, u] = dead_zone(tiles[:, v, u], rounding) * (n < ends)
    levels[:, 0, 0] = nearest(tiles[:, 0, 0])
    return levels[:, :M, :M].reshape(exact.shape)


def _scan_length(sizes: FloatArray) -> int:
    """How much of the scan is worth sending."""
    ends = [0, *np.flatnonzero(sizes >= 1 - LONE_ROUNDING) + 1]
    while len(ends) > 1:
        gap = ends[-1] - ends[-2]
        if sizes[ends[-1] - 1] >= min(WEAK + GAP_COST * gap, STRONG):
            break
        ends.pop()
    return int(ends[-1])
