"""Predict level (0, 0), a DSTr tile's corner or a DCT tile's mean, from the neighbours' marks.

Every level (0, 0) here has MEAN_BIAS added. The diagonal tile's mark follows `left`.
"""

from dstr.jit import Int32s, Uint16s, inline
from dstr.kernels.compact.state import (
    BIAS,
    FIRST_SHARE,
    LOW_LEVELS,
    MARK_CELLS,
    MEAN_BIAS,
    SECOND_SHARE,
)
from dstr.tables.compact import FIRST_MISS, MEAN_LIMIT, MISS

ACROSS, DOWN = 1, 8  # from one frequency's position to the next


@inline
def held_in_range(mean: int) -> int:
    mean = max(min(mean, MEAN_BIAS + MEAN_LIMIT), MEAN_BIAS - MEAN_LIMIT)
    return mean


@inline
def clear_low_levels(work: Int32s) -> None:
    work[LOW_LEVELS + ACROSS] = BIAS
    work[LOW_LEVELS + ACROSS * 2] = BIAS
    work[LOW_LEVELS + DOWN] = BIAS
    work[LOW_LEVELS + DOWN * 2] = BIAS


@inline
def near_side(work: Int32s, scale: Int32s, way: int) -> int:
    """How far a DCT tile's left or top side is above its mean, in half levels."""
    bend = (work[LOW_LEVELS + way * 2] - BIAS) * scale[SECOND_SHARE]
    return (work[LOW_LEVELS + way] - BIAS) * scale[FIRST_SHARE] + bend


@inline
def far_side(work: Int32s, scale: Int32s, way: int, mean: int) -> int:
    """The height of its right or bottom side, in half levels."""
    height = (work[LOW_LEVELS + way * 2] - BIAS) * scale[SECOND_SHARE] + mean * 2
    height -= (work[LOW_LEVELS + way] - BIAS) * scale[FIRST_SHARE]
    return max(min(height, 0xFFFF), 1)


@inline
def predict_corner(upper: Uint16s, left: Uint16s) -> tuple[int, int]:
    """The median of left, upper and the plane through the three, and how far the two differ."""
    guess = upper[0] | left[0]
    spread = 3
    if upper[0] and left[0]:
        low = min(upper[0], left[0])
        high = max(upper[0], left[0])
        guess = upper[0]
        if left[MARK_CELLS]:
            guess = max(min(low + high - left[MARK_CELLS], high), low)
        spread = min(high - low, 2)
    return guess, spread


@inline
def predict_level(work: Int32s, scale: Int32s, upper: Uint16s, left: Uint16s) -> tuple[int, int]:
    """The mean at which a DCT tile's sides meet its neighbours', and how far the two differ."""
    from_left = left[0] - near_side(work, scale, ACROSS)
    from_above = upper[0] - near_side(work, scale, DOWN)
    spread = 3
    if not left[0]:
        from_left = from_above
    elif not upper[0]:
        from_above = from_left
    else:
        spread = min(abs(from_left - from_above) >> 1, 2)
    return held_in_range((from_left + from_above + 2) >> 2), spread


@inline
def predict_mean(
    work: Int32s, scale: Int32s, upper: Uint16s, left: Uint16s, order: int, is_sine: int
) -> tuple[int, int, int]:
    """A guess, and the first and last contexts for its miss."""
    guess = MEAN_BIAS
    first = FIRST_MISS
    last = FIRST_MISS + 7
    if upper[0] | left[0]:
        if is_sine:
            guess, spread = predict_corner(upper, left)
        else:
            guess, spread = predict_level(work, scale, upper, left)
        first = ((order >> 1) * 4 + spread) * 5 + MISS
        last = first + 4
    return guess, first, last


@inline
def leave_means(
    work: Int32s, scale: Int32s, upper: Uint16s, left: Uint16s, mean: int, is_sine: int
) -> None:
    if is_sine:
        left[MARK_CELLS] = upper[0]
        left[0] = mean
        upper[0] = mean
    else:
        left[0] = far_side(work, scale, ACROSS, mean)
        upper[0] = far_side(work, scale, DOWN, mean)
