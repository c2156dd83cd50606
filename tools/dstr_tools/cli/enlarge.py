"""`dstr enlarge`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import dstr
from dstr_tools.files.output import refuse_overwriting
from dstr_tools.files.picture_files import read_picture, write_picture


class Method(StrEnum):
    DSTR = "dstr"
    DCT_I = "dct-i"
    DCT_FFT = "dct-fft"
    DCTD = "dctd"


def command(
    source: Annotated[Path, typer.Argument(metavar="IN", help="A picture, or - for a pipe.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help="Its extension picks the format.")],
    factor: Annotated[int, typer.Option(min=1, max=64, help="Times each side.")] = 2,
    method: Annotated[Method, typer.Option(case_sensitive=False)] = Method.DSTR,
    block: Annotated[int, typer.Option(min=2, max=64, help="Pixels a side of a block.")] = 16,
    max_pixels: Annotated[int | None, typer.Option(help="Allow a larger result.")] = None,
) -> None:
    """Enlarge a picture by interpolation."""
    refuse_overwriting([source], [target])
    pixels = read_picture(source)
    enlarged = dstr.enlarge(pixels, factor, method.value, block=block, max_pixels=max_pixels)
    write_picture(target, enlarged)
