"""What the encoder and the decoder of bounded samples both work out from those already decoded.

After the range coder's cells, the state holds a sample's six neighbours, the weight of their
slopes, and three sets of weights for the neighbours. The history has three cells for each column
and one column more.
"""

from dstr.jit import Int32s, Uint16s, inline, unrolled, view
from dstr.kernels.range_coder import CODER_CELLS
from dstr.kernels.subband.contexts import next_activity
from dstr.tables.subband import LEARNING_STEP, MOST_SEEN, WEIGHT_BITS, WEIGHT_SET_STARTS

LEFT, UP, CORNER, AHEAD, FAR_LEFT, FAR_UP, SLOPE_Q10, WEIGHTS = range(CODER_CELLS, CODER_CELLS + 8)
TAPS = 6
STATE_CELLS = WEIGHTS + 3 * TAPS
UNIT = 1 << WEIGHT_BITS  # a weight lies within this of 0, and is stored with this added

ACTIVITY, ABOVE, HIGHER, COLUMN_CELLS = range(4)


@inline
def start_row(state: Int32s, history: Uint16s) -> int:
    """Returns the activity to the left of the row."""
    state[LEFT] = history[ABOVE]
    state[FAR_LEFT] = history[ABOVE]
    state[UP] = history[ABOVE]
    return history[ACTIVITY]


@inline
def look_around(state: Int32s, column: Uint16s, recent: int, top: int) -> int:
    """Move the neighbours on to `column`. Returns the activity to expect there."""
    if top:
        state[UP] = state[LEFT]
        state[CORNER] = state[LEFT]
        state[AHEAD] = state[LEFT]
        state[FAR_UP] = state[LEFT]
    else:
        state[CORNER] = state[UP]
        state[UP] = column[ABOVE]
        state[AHEAD] = column[COLUMN_CELLS + ABOVE]
        state[FAR_UP] = column[HIGHER]
        recent = ((recent + column[ACTIVITY]) * 3 + column[COLUMN_CELLS + ACTIVITY] * 2) >> 3
    return recent


@inline
def with_slopes(state: Int32s, activity: int) -> int:
    """An edge foretells a large error before any has been seen. The product has 18 + 12 bits."""
    slopes = abs(state[LEFT] - state[CORNER]) + abs(state[UP] - state[CORNER])
    slopes += abs(state[UP] - state[AHEAD])
    return ((slopes * state[SLOPE_Q10]) >> 10) + ((activity * 3) >> 2)


@inline
def first_weight(activity: int) -> int:
    busy = int(activity >= WEIGHT_SET_STARTS[0]) + int(activity >= WEIGHT_SET_STARTS[1])
    return busy * TAPS + WEIGHTS


@inline
def expect(state: Int32s, activity: int, peak: int) -> tuple[int, int]:
    """The sample to expect, and the median that the weighted neighbours correct."""
    left = state[LEFT]
    up = state[UP]
    median = min(max(left + up - state[CORNER], min(left, up)), max(left, up))
    weights = view(state, first_weight(activity))
    total = UNIT >> 1
    for n in unrolled(TAPS):
        total += (state[LEFT + n] - median) * (weights[n] - UNIT)  # 6 times 16 + 11 bits
    return min(max((total >> WEIGHT_BITS) + median, 0), peak), median


@inline
def learn(state: Int32s, activity: int, median: int, index: int) -> None:
    """Move each weight the way that would have made the error less. Signs need no division."""
    weights = view(state, first_weight(activity))
    move = -LEARNING_STEP if index < 0 else LEARNING_STEP
    for n in range(TAPS):
        offset = state[LEFT + n] - median
        if offset:
            weights[n] = min(max(weights[n] + (-move if offset < 0 else move), 0), 2 * UNIT)


@inline
def remember(
    state: Int32s, column: Uint16s, sample: int, activity: int, magnitude: int, top: int
) -> int:
    """Returns the activity that the sample leaves, which fits 16 bits."""
    state[FAR_LEFT] = state[LEFT]
    state[LEFT] = sample
    column[HIGHER] = sample if top else column[ABOVE]
    column[ABOVE] = sample
    recent = next_activity(activity, min(magnitude, MOST_SEEN))
    column[ACTIVITY] = recent
    return recent


@inline
def close_row(state: Int32s, past_last: Uint16s, recent: int) -> None:
    past_last[ABOVE] = state[LEFT]
    past_last[ACTIVITY] = recent
