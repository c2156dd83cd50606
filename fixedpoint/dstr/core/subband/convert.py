"""Copy rows between frames of one width, in any two formats."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.kernels.copying import copy_bytes

if TYPE_CHECKING:
    from dstr.core.frame import Frame


def copy_rows(source: Frame, target: Frame, top: int, rows: int) -> None:
    """The first `rows` of `source` go to `target`, from its row `top`."""
    if source.format != target.format:
        from dstr.kernels.subband.colour import convert_pixels

        line = bytearray(b"\x80" * (3 * source.width))
    for y in range(rows):
        source.fetch(y, y + 1)
        start, to = (y - source.top) * source.stride, (top + y) * target.stride
        if source.format == target.format:
            copy_bytes(target.pixels, to, source.pixels, start, source.row_bytes)
        else:
            convert_pixels(
                source.pixels, target.pixels, line, source.width, start, source.format, to,
                target.format,
            )  # fmt: skip
