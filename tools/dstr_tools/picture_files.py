"""Read and write picture files."""

import io
from pathlib import Path

from PIL import Image

from dstr.arrays import Pixels
from dstr.images import as_viewed
from dstr_tools.output import PIPE, read_whole, write_whole


def read_picture(path: Path | str) -> Pixels:
    """What a viewer shows: H×W or H×W×3 uint8, or H×W uint16."""
    return as_viewed(Image.open(io.BytesIO(read_whole(path))))


def write_picture(path: Path | str, pixels: Pixels) -> None:
    """In the format that the extension names; to a pipe, as PNG."""
    path = Path(path)
    kind = "PNG" if path == PIPE else Image.registered_extensions().get(path.suffix.lower())
    if kind not in Image.SAVE and kind != "PNG":
        raise ValueError(f"{path} names no picture format; end it in .png, for one")
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, kind)
    write_whole(path, file.getvalue())
