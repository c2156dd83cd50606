"""`dstr decode`: files and packet logs to pictures and raw dumps."""

import os
from functools import partial as bind
from pathlib import Path
from typing import Annotated

import typer

import dstr
from dstr.api.files import DecodeOptions
from dstr.core.sampling.rebuild import WAYS
from dstr.images.pixels import Pixels
from dstr.packets import Picture
from dstr_tools.cli import arguments
from dstr_tools.cli.arguments import FILES, flag, number, one_of
from dstr_tools.files.batch import Job, attempt, numbered
from dstr_tools.files.messages import say
from dstr_tools.files.output import is_stream, read_whole, write_whole
from dstr_tools.files.packet_logs import is_log, pictures_in
from dstr_tools.files.picture_files import picture_bytes, picture_format, writable_format
from dstr_tools.files.raw_dumps import FORMAT_NAMES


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

    def save(pixels: Pixels, target: Path) -> str:
        as_kind = kind_of(target)
        write_whole(target, picture_bytes(pixels, as_kind) if as_kind else pixels.tobytes())
        return f"{target}: {pixels.shape[1]}x{pixels.shape[0]}"

    def save_received(picture: Picture, target: Path) -> str:
        summary = save(picture.pixels(format=layout, **options), target)
        if not picture.complete:
            lacking = f"{len(picture.missing)} of {picture.info.packets} packets"
            say("notice", f"{target} is filled in where {lacking} are missing; see `dstr info`")
        return summary

    def convert(job: Job) -> str:
        data = read_whole(job.source)
        if not is_log(data):
            return save(dstr.decode(data, format=layout, **options), job.target)
        pictures = pictures_in(data, max_pixels)
        if len(pictures) == 1:
            return save_received(pictures[0], job.target)
        if is_stream(job.target):
            raise ValueError(f"the log holds {len(pictures)} pictures; name a file or a folder")
        pattern = job.target if job.target.suffix else job.target / f"picture{suffix}"
        kind_of(pattern)  # a bad name is one error, not one for each picture
        pattern.parent.mkdir(exist_ok=True)
        failed = 0
        for place, picture in enumerate(pictures, 1):
            target = _unused_name(pattern, place, picture)
            failed += not attempt(target, bind(save_received, picture, target))
        if failed:
            raise ValueError(f"{failed} of {len(pictures)} pictures failed")
        return f"{pattern.with_stem(pattern.stem + '-*')}: {len(pictures)} pictures"

    arguments.convert_all(context, convert, arguments.is_coded, suffix)


def _unused_name(pattern: Path, place: int, picture: Picture) -> Path:
    """The user chose no such name, so a file that has it is not replaced."""
    wish = pattern.with_stem(f"{pattern.stem}-{place:03}-{picture.tag:06x}")
    return next(path for path in numbered(wish) if not os.path.lexists(path))
