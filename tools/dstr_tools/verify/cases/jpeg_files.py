"""JPEG files as cameras write them, made by Pillow."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

from PIL import Image

import dstr
from dstr.images.pixels import Pixels
from dstr_tools.verify.cases.pictures import synthetic

LAYOUTS = "grey", "4:4:4", "4:2:2", "4:2:0"
HUFFMAN_TABLES, START_OF_SCAN = 0xC4, 0xDA


def jpeg_file(name: str, width: int, height: int, words: Mapping[str, Any]) -> bytes:
    """For a line of cases. Its words that begin with `jpeg_` are arguments of `as_jpeg`."""
    options = {key[5:]: value for key, value in words.items() if key.startswith("jpeg_")}
    pixels = synthetic(name, width, height, dstr.RGB888)
    return as_jpeg(pixels, words.get("jpeg", "4:2:2"), **options)


def as_jpeg(
    pixels: Pixels,
    layout: str = "4:2:2",
    quality: int = 80,
    restart: int = 0,
    huffman: str = "typical",
    **options: Any,
) -> bytes:
    """`restart` counts the units between markers. `huffman` is typical, fitted or absent."""
    file, image = io.BytesIO(), Image.fromarray(pixels).convert("L" if layout == "grey" else "RGB")
    options |= {"quality": quality, "restart_marker_blocks": restart}
    if layout != "grey":
        options["subsampling"] = layout
    image.save(file, "JPEG", optimize=huffman == "fitted", **options)
    left_out = HUFFMAN_TABLES if huffman == "absent" else None
    return b"".join(part for part in segments(file.getvalue()) if part[1] != left_out)


def segments(data: bytes) -> Iterator[bytes]:
    """Each begins with its marker. The last is the scan, with all that follows it."""
    at = 2
    yield data[:at]
    while data[at + 1] != START_OF_SCAN:
        start, at = at, at + 2 + int.from_bytes(data[at + 2 : at + 4])
        yield data[start:at]
    yield data[at:]
