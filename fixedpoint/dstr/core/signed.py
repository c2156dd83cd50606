"""Tell signed samples in a caller's buffer, and give a frame back the signs taken off it."""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING

from dstr.runtime import ON_BOARD

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.frame import Frame


def has_signs(buffer: Any) -> bool:
    """Whether its cells are signed 16-bit words: an array("h"), or a view of one."""
    cells = memoryview(buffer)
    if not ON_BOARD:
        return cells.format[-1] == "h"
    if isinstance(buffer, array):
        return "h" in repr(buffer[:0])  # only its text tells its type
    # A view tells nothing, but its signs matter only if a sample reads as negative.
    return len(bytes(cells[:1])) == 2 and min(cells) < 0


def restore_signs(frame: Frame) -> None:
    from dstr.kernels.signs import flip_signs

    for y in range(frame.height):
        flip_signs(frame.pixels, y * frame.stride, frame.pixels, y * frame.stride, frame.width)
    frame.signed = True
