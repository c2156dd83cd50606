"""From a frame to the smaller one that is coded."""

from __future__ import annotations

from dstr.core.frame import Frame
from dstr.kernels.formats import GRAY16, RGB888, YUYV
from dstr.runtime import int32s


def reduce(frame: Frame, sampling: str) -> Frame:
    """The new frame keeps the format, so it takes a quarter or a half of the memory."""
    width = (frame.width + 1) // 2
    height = (frame.height + 1) // 2 if sampling == "half" else frame.height
    format = RGB888 if frame.format >= YUYV and width & 1 else frame.format  # YUYV holds pairs
    kept = Frame(width, height, format).allocate()
    if sampling == "half":
        _halve(frame, kept)
    else:
        _alternate(frame, kept, int(sampling == "zigzag"))
    return kept


def _halve(frame: Frame, kept: Frame) -> None:
    from dstr.kernels.sampling.halve import REACH, accumulate_row, halve_row
    from dstr.tables.sampling import LOW_PASS_Q12

    format, width = frame.format, frame.width
    line = int32s((width + 2 * REACH) * (3 if format > GRAY16 else 1))
    for y in range(kept.height):
        for n in range(-REACH, REACH + 1):
            tap = LOW_PASS_Q12[abs(n)]
            if tap:
                start = min(max(2 * y + n, 0), frame.height - 1) * frame.stride
                accumulate_row(line, frame.pixels, start, format, width, tap, int(n == -REACH))
        halve_row(line, format, width, kept.pixels, y * kept.stride, kept.format)


def _alternate(frame: Frame, kept: Frame, zigzag: int) -> None:
    from dstr.kernels.sampling.alternate import keep_alternate

    for y in range(frame.height):
        keep_alternate(
            frame.pixels, y * frame.stride, frame.format, frame.width, y & zigzag,
            kept.pixels, y * kept.stride, kept.format,
        )  # fmt: skip
