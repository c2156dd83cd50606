"""The source for a frame that is not in memory as pixels: a file, or a camera's JPEG."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.frame import Frame
from dstr.core.sources.reader import Reader
from dstr.kernels.formats import JPEG

if TYPE_CHECKING:
    from typing import Any


def open_file(
    data: Any, width: int, height: int, format: int, stride: int | None, given: dict[str, Any]
) -> Frame:
    if format != JPEG:
        from dstr.core.sources.raw import RawRows

        return RawRows(Reader(data), Frame(width, height, format, stride))
    if stride is not None:
        raise ValueError("stride does not apply to a JPEG")
    from dstr.core.sources.jpeg import open_jpeg

    return open_jpeg(Reader(data), width, height, _colour_needed(given), "crop" in given)


def _colour_needed(given: dict[str, Any]) -> str:
    """Chroma that is filtered for 4:2:0 suits neither exact coding nor a crop that splits pairs."""
    crop = given.get("crop")
    odd = type(crop) in (tuple, list) and any(
        type(n) is int and n & 1 for n in list(given["crop"])[0:3:2]
    )
    if given.get("chroma") != "4:0:0" and (odd or given.get("lossless")):
        return "4:4:4"
    return given.get("chroma") or "4:2:0"
