"""Copy rows between frames of one width, in any two formats."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dstr.core.frame import Frame


def copy_rows(source: Frame, target: Frame, top: int, rows: int) -> None:
    """The first `rows` of `source` go to `target`, from its row `top`."""
    starts = ((y * source.stride, (top + y) * target.stride) for y in range(rows))
    if source.format == target.format:
        size, pixels = source.row_bytes, memoryview(source.pixels)
        for start, to in starts:
            target.pixels[to : to + size] = pixels[start : start + size]
    else:
        from dstr.kernels.subband.colour import convert_pixels

        buffers = source.pixels, target.pixels, bytearray(b"\x80" * (3 * source.width))
        for start, to in starts:
            convert_pixels(*buffers, source.width, start, source.format, to, target.format)
