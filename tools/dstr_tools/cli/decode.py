"""`dstr decode`: files and packet logs to pictures and raw dumps."""

import os
from collections.abc import Iterator
from functools import partial as bind
from pathlib import Path
from typing import Annotated, Any

import typer

import dstr
from dstr.api.files import DecodeOptions
from dstr.core.reading import read_header
from dstr.core.sampling.rebuild import WAYS
from dstr.images.pixels import Pixels
from dstr.packets import Picture
from dstr.packets.keys import key_name
from dstr_tools.cli import arguments
from dstr_tools.cli.arguments import FILES, flag, number, one_of
from dstr_tools.files import batch
from dstr_tools.files.batch import Job
from dstr_tools.files.coded_inputs import CodedInputs
from dstr_tools.files.messages import say
from dstr_tools.files.output import is_stream, refuse_overwriting, write_whole
from dstr_tools.files.picture_files import picture_bytes, picture_format, writable_format
from dstr_tools.files.raw_dumps import FORMAT_NAMES

Keys = Annotated[
    list[Path] | None, typer.Option(help="A key that is not among the inputs; may be repeated.")
]


def command(
    context: typer.Context,
    inputs: arguments.Inputs,
    output: arguments.Output,
    enhance: Annotated[bool, flag("--enhance", "Smooth what quantizing left.")] = False,
    partial: Annotated[bool, flag("--partial", "Show what arrived of a damaged file.")] = False,
    keep: Annotated[int | None, number(1, None, "Use only so many coefficients a tile.")] = None,
    rebuild: Annotated[str | None, one_of(WAYS, "How to fill in after 2:1 sampling")] = None,
    tables: arguments.Tables = None,
    key: Keys = None,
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
    options = arguments.codec_options(context, DecodeOptions.__annotations__.keys() - {"key"})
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

    def with_key(name: bytes | None) -> dict[str, Any]:
        """With none of that name, a given key is passed on, for the error to name both."""
        if not name:
            return options
        return options | {"key": coded.key(name) or next(iter(coded.given_keys.values()), None)}

    def convert(job: Job, picture: Picture | None) -> str:
        if job.source in coded.errors:
            raise coded.errors[job.source]
        if not picture:
            data = coded.read(job.source)
            keyed = with_key(key_name(read_header(data)))
            return save(dstr.decode(data, format=layout, **keyed), job.target)
        summary = save(picture.pixels(format=layout, **with_key(picture.key_name)), job.target)
        if not picture.complete:
            say("notice", f"{job.target} {_what_is_missing(picture)}; see `dstr info`")
        return summary

    def convert_to_folder() -> bool:
        wanted = {
            path: name for path, name in coded.names.items() if coded.pictures.get(path) != []
        }
        plan = batch.plan(wanted, Path(output), suffix)
        work = dict(each for job in plan for each in _split(job, coded.pictures.get(job.source)))
        refuse_overwriting([*coded.names, *also_read], (job.target for job in work))
        return batch.run(list(work), lambda job: convert(job, work[job]), jobs)

    def convert_to_file(job: Job) -> None:
        pictures = [picture for each in coded.pictures.values() for picture in each]
        if len(pictures) < 2 or job.source in coded.errors:
            arguments.report(job.target, convert(job, pictures[0] if pictures else None))
            return
        if is_stream(job.target):
            raise ValueError(f"the log holds {len(pictures)} pictures; name a file or a folder")
        pattern = job.target if job.target.suffix else job.target / f"picture{suffix}"
        kind_of(pattern)  # a bad name is one error, not one for each picture
        pattern.parent.mkdir(exist_ok=True)
        work = _split(Job(job.source, pattern), pictures)
        failed = sum(not batch.attempt(each.target, bind(convert, each, p)) for each, p in work)
        if failed:
            raise ValueError(f"{failed} of {len(pictures)} pictures failed")
        print(f"{pattern.with_stem(pattern.stem + '-*')}: {len(pictures)} pictures")

    also_read = [*(key or []), *filter(None, [tables])]
    coded = CodedInputs(inputs, max_pixels, key or [])
    if batch.is_folder(output, inputs, may_join=bool(coded.pictures) and not coded.files):
        succeeded = convert_to_folder()
    else:
        refuse_overwriting([*coded.names, *also_read], [Path(output)])
        paths = [*coded.errors, *list(coded.pictures or coded.files)[:1]]
        done = [batch.attempt(p, bind(convert_to_file, Job(p, Path(output)))) for p in paths]
        succeeded = all(done)
    if not succeeded:
        raise typer.Exit(1)


def _split(job: Job, pictures: list[Picture] | None) -> Iterator[tuple[Job, Picture | None]]:
    """A job for each picture of a log. The user chose none of their names, so none replaces."""
    if not pictures or len(pictures) == 1:
        yield job, pictures[0] if pictures else None
        return
    for place, picture in enumerate(pictures, 1):
        wish = job.target.with_stem(f"{job.target.stem}-{place:03}-{picture.tag:06x}")
        unused = next(path for path in batch.numbered(wish) if not os.path.lexists(path))
        yield Job(job.source, unused), picture


def _what_is_missing(picture: Picture) -> str:
    count = picture.info.packets
    if "bytes" in picture.info:
        return f"ends at its first gap: {len(picture.missing)} of {count} fragments are missing"
    return f"is filled in where {round(count * (1 - picture.share))} of {count} packets are missing"
