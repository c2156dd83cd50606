"""How far a 16-bit picture's samples reach, and how far its scene's do."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.subband.span import KEPT, SIDE_CELLS, measure_span
from dstr.runtime import int32s

if TYPE_CHECKING:
    from dstr.core.frame import Frame


def spans(frame: Frame) -> tuple[int, int, int]:
    """The least sample, the most, and the span but for dead pixels and rows of telemetry.

    The scene is what is left by a median of three along the rows, less the few rows that reach
    furthest. An extreme counts if it lies within half the scene's span of the scene.
    """
    frame.reserve(1, True)
    peaks = int32s(2 * SIDE_CELLS)
    for y in range(frame.height):
        frame.fetch(y, y + 1)
        measure_span(peaks, frame.pixels, (y - frame.top) * frame.stride, frame.width)
    place = min(frame.height // 8 + 1, KEPT)
    least, low = 0xFFFF - peaks[SIDE_CELLS], 0xFFFF - peaks[SIDE_CELLS + place]
    most, high = peaks[0], peaks[place]
    reach = (high - low) >> 1
    scene = (most if most <= high + reach else high) - (least if least >= low - reach else low)
    return least, most, scene
