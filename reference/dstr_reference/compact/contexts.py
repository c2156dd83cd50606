"""Which of a model's chances codes each bit.

A model is five runs of contexts, in the order of the offsets below.
"""

from bisect import bisect_right

from dstr_reference.compact.quantizer import NEIGHBOURS
from dstr_reference.compact.tiles import M

RATE = 6

ACTIVITY_BOUNDS = (1, 2, 3, 5, 8, 12, 18, 31)  # of the neighbouring tiles' count of levels
BAND_BOUNDS = (2, 4, 7)  # of v + u
HEAT_BOUNDS = (1, 2, 3, 4, 7, 11, 20)

ORDER_LIMIT, MAGNITUDE_LIMIT, MISS_LIMIT = 6, 10, 12  # the longest of each unary code
ESCAPE_LIMIT = 11
MEAN_LIMIT = 2047

ORDER = 0  # 20 classes of neighbours × 6 bits of the scan length's order
SECOND_BIT = ORDER + 20 * 6  # orders 2 to 6
SIGNIFICANCE = SECOND_BIT + 5  # 7 zones × 6 heats
MAGNITUDE = SIGNIFICANCE + 7 * 6  # 3 zones × 8 heats × first or later bit
MISS = MAGNITUDE + 3 * 8 * 2  # 4 orders × 4 spreads × 5 bits
FIRST_MISS = MISS + 4 * 4 * 5  # 8 bits, with no neighbour to predict from
CONTEXTS = FIRST_MISS + 8


def activity_class(count: int) -> int:
    return bisect_right(ACTIVITY_BOUNDS, count)


def order_contexts(counts: list[int], on_border: bool) -> int:
    """`counts` holds the number of levels in each of the left and upper tiles that is known."""
    if on_border or not counts:
        return ORDER + 6 * (19 if on_border else 18)
    if len(counts) == 1:
        return ORDER + 6 * (9 + activity_class(2 * counts[0]))
    return ORDER + 6 * activity_class(sum(counts))


def heat(levels: list[int], position: int) -> int:
    v, u = divmod(position, M)
    inside = ((v + dv, u + du) for dv, du in NEIGHBOURS if v + dv < M and u + du < M)
    return sum(abs(levels[M * y + x]) for y, x in inside)


def heat_class(heat: int) -> int:
    return bisect_right(HEAT_BOUNDS, heat)


def significance_context(position: int, heat: int) -> int:
    v, u = divmod(position, M)
    zone = 2 * bisect_right(BAND_BOUNDS, v + u) - (v * u != 0)
    return SIGNIFICANCE + 6 * zone + min(heat, 5)


def magnitude_contexts(position: int, heat: int) -> int:
    v, u = divmod(position, M)
    zone = 0 if v + u < 2 else 1 if v * u else 2
    return MAGNITUDE + 2 * (8 * zone + heat_class(heat))


def predict_corner(
    left: list[int] | None, up: list[int] | None, diagonal: list[int] | None
) -> tuple[int, int]:
    """A DSTr tile's corner from its neighbours' levels: a guess, and the class of their spread."""
    if not (left and up):
        return (left or up or [0])[0], 3
    plane = left[0] + up[0] - (diagonal or left)[0]
    return sorted((left[0], up[0], plane))[1], min(abs(left[0] - up[0]), 2)


def predict_level(
    left: list[int] | None, up: list[int] | None, own: list[int], shares: tuple[int, int]
) -> tuple[int, int]:
    """The same for a DCT tile: the mean at which its sides would meet its neighbours'."""
    first, second = shares
    halves = [
        2 * other[0] - first * (other[way] + own[way]) + second * (other[2 * way] - own[2 * way])
        for other, way in ((left, 1), (up, M))
        if other
    ] or [0]
    guess = min(max((halves[0] + halves[-1] + 2) // 4, -MEAN_LIMIT), MEAN_LIMIT)
    return guess, min(abs(halves[0] - halves[1]) // 2, 2) if left and up else 3


def miss_contexts(order: int, spread: int, alone: bool) -> tuple[int, int]:
    """The first context for the miss of level (0, 0), and how many there are."""
    return (FIRST_MISS, 8) if alone else (MISS + 5 * (4 * (order // 2) + spread), 5)
