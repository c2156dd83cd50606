"""Enlarge a frame, with memory for one tile."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.frame import Frame
from dstr.core.interpolation.weights import weights
from dstr.core.options import Options
from dstr.kernels.formats import GRAY16
from dstr.kernels.interpolation.tiles import (
    DEEP_WEIGHT_BITS,
    PIXEL_CELLS,
    WEIGHT_BITS,
    enlarge_tile,
    gather_tile,
)
from dstr.runtime import as_bytes, int32s

if TYPE_CHECKING:
    from typing import Any

    from dstr.runtime import Bytes, Table

METHODS = ("dstr", "dct-i", "dct-fft", "dctd")


def enlarge_buffer(
    data: Table, width: int, height: int, format: int, stride: int | None, given: dict[str, Any]
) -> tuple[Bytes, int, int]:
    source = Frame(width, height, format, stride).hold(as_bytes(data))
    if format == GRAY16:
        from dstr.core.signed import has_signs

        source.signed = has_signs(data)
    target = enlarge(source, given)
    return target.pixels, target.width, target.height


def enlarge(source: Frame, given: dict[str, Any]) -> Frame:
    """A new frame of the same format, `factor` times as wide and as high."""
    options = Options(given)
    factor = options.integer("factor", 1, 64, 2)
    method = options.choice("method", METHODS)
    block = options.integer("block", 2, 64, 16)
    limit = options.integer("max_pixels", 1, 0x3FFFFFFF, 0x3FFFFFFF)
    signed = source.format == GRAY16 and options.choice(
        "signed", (source.signed, not source.signed)
    )
    options.refuse_rest("enlarge, which takes method, block and max_pixels")
    width, height = source.width * factor, source.height * factor
    size = f"factor={factor} gives {width}x{height} pixels"
    if max(width, height) > 0xFFFF:
        raise ValueError(f"{size}, but a side takes at most 65535")
    if width > limit // height:
        raise ValueError(f"{size}, more than the limit of {limit}; raise max_pixels to allow it")
    target = Frame(width, height, source.format).allocate()
    if signed:
        from dstr.core.signed import restore_signs
        from dstr.core.sources.unsigned import Unsigned

        source = Unsigned(source)
        source.reserve(source.height)
        source.fetch(0, source.height)
    fill(target, source, factor, method, block)
    if signed:
        restore_signs(target)
    return target


def fill(target: Frame, source: Frame, factor: int, method: str, block: int) -> None:
    """Enlarge `source` into `target`, which may be up to factor - 1 pixels short each way.

    The tiles go from last to first, so `source` may lie in the top left of `target`'s own buffer.
    """
    bits = DEEP_WEIGHT_BITS if source.format == GRAY16 else WEIGHT_BITS
    table = weights(method, block, factor, bits)
    taps = block + 1
    work = int32s(PIXEL_CELLS + (3 if source.format > GRAY16 else 1) * taps * (taps + 1))
    for top in range((source.height - 1) // block * block, -1, -block):
        rows = min(block * factor, target.height - top * factor)
        for left in range((source.width - 1) // block * block, -1, -block):
            gather_tile(
                work, source.pixels, top * source.stride, source.stride, source.format,
                left, source.width, source.height - top, taps,
            )  # fmt: skip
            enlarge_tile(
                work, table, taps, factor, source.format,
                target.pixels, top * factor * target.stride, target.stride, target.format,
                left * factor, min((left + block) * factor, target.width), rows,
            )  # fmt: skip
