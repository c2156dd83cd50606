"""Copy rows between frames of one width, in any two formats."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.copying import copy_bytes

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.core.frame import Frame


def row_copier(source: Frame, target: Frame) -> Callable[[int, int], None]:
    """What copies a row, given its number in `source` and in `target`."""
    if source.format != target.format:
        from dstr.kernels.subband.colour import convert_pixels

        line = bytearray(b"\x80" * (3 * source.width))

    def copy_row(y: int, target_y: int) -> None:
        source.fetch(y, y + 1)
        start, to = (y - source.top) * source.stride, target_y * target.stride
        if source.format == target.format:
            copy_bytes(target.pixels, to, source.pixels, start, source.row_bytes)
        else:
            convert_pixels(
                source.pixels, target.pixels, line, source.width, start, source.format, to,
                target.format,
            )  # fmt: skip

    return copy_row


def copy_frame(source: Frame, target: Frame) -> None:
    copy_row = row_copier(source, target)
    for y in range(source.height):
        copy_row(y, y)
