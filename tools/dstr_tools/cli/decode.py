"""`dstr decode`: files and packet logs to pictures and raw dumps."""

from pathlib import Path
from typing import Annotated

import typer

import dstr
from dstr.core.sampling.rebuild import WAYS
from dstr.files import DecodeOptions
from dstr_tools.batch import Job
from dstr_tools.cli import arguments
from dstr_tools.cli.arguments import FILES, flag, number, one_of
from dstr_tools.output import is_stream, read_whole, write_whole
from dstr_tools.picture_files import picture_bytes, picture_format, writable_format
from dstr_tools.raw_dumps import FORMAT_NAMES


def command(
    context: typer.Context,
    inputs: arguments.Inputs,
    output: arguments.Output,
    enhance: Annotated[bool, flag("--enhance", "Smooth what quantizing left.")] = False,
    partial: Annotated[bool, flag("--partial", "Show what arrived of a damaged file.")] = False,
    keep: Annotated[int | None, number(1, None, "Use only so many coefficients a tile.")] = None,
    rebuild: Annotated[str | None, one_of(WAYS, "How to fill in after 2:1 sampling")] = None,
    tables: arguments.Tables = None,
    to: Annotated[
        str | None,
        typer.Option(help="The extension for a folder or a pipe: png.", rich_help_panel=FILES),
    ] = None,
    format: Annotated[str | None, one_of(FORMAT_NAMES, "Write a raw dump", FILES)] = None,
    max_pixels: arguments.MaxPixels = None,
    jobs: arguments.Jobs = None,
) -> None:
    """Decode files or packet logs. The output's extension picks the picture's format."""
    if to and format:
        raise typer.BadParameter("give only one of --to and --format")
    options = arguments.codec_options(context, DecodeOptions.__annotations__)
    suffix = ".raw" if format else "." + (to or "png").lstrip(".")
    layout = FORMAT_NAMES.index(format) if format else None
    kind = None if format else writable_format(Path("picture" + suffix))

    def kind_of(target: Path) -> str | None:
        """Pillow's name of the format to write, or None for a raw dump."""
        if is_stream(target):
            return kind
        if not (to or format):
            return writable_format(target)
        if picture_format(target) not in (None, kind):
            raise ValueError(f"the name {target} contradicts --{'to' if to else 'format'}")
        return kind

    def convert(job: Job) -> str:
        written_as = kind_of(job.target)
        pixels = dstr.decode(read_whole(job.source), format=layout, **options)
        write_whole(
            job.target, picture_bytes(pixels, written_as) if written_as else pixels.tobytes()
        )
        return f"{job.target}: {pixels.shape[1]}x{pixels.shape[0]}"

    arguments.convert_all(context, convert, arguments.is_coded, suffix)
