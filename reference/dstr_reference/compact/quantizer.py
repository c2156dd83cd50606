"""The steps, which are part of the format, and the choice of levels, which is the encoder's."""

import numpy as np

from dstr_reference.arrays import FloatArray, IntArray, nearest
from dstr_reference.compact.tiles import SCAN, M
from dstr_reference.compact.tunings import WHOLE, Tuning, tuning_of
from dstr_reference.container import Header

UNIT = 64  # steps are whole numbers of 64ths
FINEST, COARSEST = UNIT, 2**16 - 1

CHROMA_STEP = 9 / 16  # in 4:2:0 a sample stands for four pixels, so its error counts more

GAP_COST = 1 / 25
# A tile's activity is the sum of its first few coefficients, and counts up to this many doublings.
ACTIVE_PLACES, MOST_DOUBLINGS = 5, 5

NEIGHBOURS = ((0, 1), (1, 0), (1, 1), (0, 2), (2, 0))  # all later in the scan, so sent earlier


def plane_step(header: Header, plane: int) -> int:
    halved = plane and header.colour == "4:2:0"
    return max(int(header.settings * CHROMA_STEP), FINEST) if halved else header.settings


def step_matrix(header: Header, plane: int = 0) -> FloatArray:
    """The step at each position of a plane's tiles, in grey levels."""
    steps = plane_step(header, plane) * tuning_of(header, plane).weights // WHOLE
    steps[0, 0] = max(steps[0, 0], FINEST)
    return np.asarray(steps / UNIT)


def dequantize(levels: IntArray | FloatArray, steps: FloatArray | float) -> FloatArray:
    """Level times step, cut towards zero to a 16th."""
    return np.asarray(np.trunc(levels * steps * 16) / 16)


def dead_zone(exact: FloatArray, rounding: float | FloatArray) -> IntArray:
    return np.asarray(np.sign(exact) * np.floor(np.abs(exact) + rounding), np.int64)


def choose_levels(exact: FloatArray, tuning: Tuning) -> IntArray:
    """Levels for tiles of coefficients in units of their steps. Whole numbers stay as they are."""
    tiles = exact.reshape(-1, M, M)
    sizes = np.abs(tiles.reshape(-1, M * M)[:, SCAN])
    _, doublings = np.frexp(nearest(sizes[:, :ACTIVE_PLACES].sum(axis=1)))
    masked = tuning.masking * np.minimum(doublings, MOST_DOUBLINGS)  # a busy tile hides more
    ends = np.array([_scan_length(each, tuning) for each in sizes - masked[:, None]])
    levels = np.zeros((len(tiles), M + 2, M + 2), np.int64)
    for n in reversed(range(len(SCAN))):
        v, u = divmod(SCAN[n], M)
        in_company = np.any([levels[:, v + dv, u + du] for dv, du in NEIGHBOURS], axis=0)
        rounding = np.where(in_company, tuning.rounding, tuning.lone_rounding) - masked
        levels[:, v, u] = dead_zone(tiles[:, v, u], rounding) * (n < ends)
    levels[:, 0, 0] = nearest(tiles[:, 0, 0])
    return levels[:, :M, :M].reshape(exact.shape)


def _scan_length(sizes: FloatArray, tuning: Tuning) -> int:
    """How much of the scan is worth sending."""
    ends = [0, *np.flatnonzero(sizes >= 1 - tuning.lone_rounding) + 1]
    while len(ends) > 1:
        gap = ends[-1] - ends[-2]
        if sizes[ends[-1] - 1] >= min(tuning.weak + GAP_COST * gap, tuning.strong):
            break
        ends.pop()
    return int(ends[-1])
