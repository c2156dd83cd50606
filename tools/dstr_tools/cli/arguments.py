"""The arguments that several commands share, and the step from `IN... OUT` to work."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

import dstr
from dstr.core.header import COLOURS, TRANSFORMS
from dstr_tools.files import batch, packet_logs
from dstr_tools.files.output import is_stream, refuse_overwriting

RATE, PACKETS, FILES = "Size (give one)", "Packets", "Files"


def one_of(choices: Sequence[object], help: str, panel: str | None = None) -> Any:
    """An option that takes one of `choices`, in any letter case."""
    spelled = {str(choice).lower(): choice for choice in choices}

    def check(value: object) -> object:
        if value is not None and str(value).lower() not in spelled:
            raise typer.BadParameter(f"{value!r} is not one of {', '.join(spelled)}")
        return spelled.get(str(value).lower())

    return typer.Option(
        callback=check, help=f"{help}: {', '.join(spelled)}.", rich_help_panel=panel
    )


def number(lowest: float, highest: float | None, help: str, panel: str | None = None) -> Any:
    return typer.Option(min=lowest, max=highest, help=help, rich_help_panel=panel)


def flag(name: str, help: str, panel: str | None = None) -> Any:
    return typer.Option(name, help=help, rich_help_panel=panel)


Inputs = Annotated[
    list[Path], typer.Argument(help="Files or folders; - is standard input.", readable=False)
]
# A string, since Path would drop the slash that marks a folder.
Output = Annotated[str, typer.Argument(help="A file, or a folder for several; - is a pipe.")]
Quality = Annotated[int | None, number(1, 100, "As JPEG's; by default 50.", RATE)]
Bpp = Annotated[float | None, number(0.0001, 64, "At most this many bits a pixel.", RATE)]
MaxBytes = Annotated[int | None, number(1, None, "At most this many bytes in all.", RATE)]
PacketSize = Annotated[int | None, number(32, 65535, "Bytes a packet at most.", PACKETS)]
MaxPackets = Annotated[int | None, number(1, None, "At most this many packets.", PACKETS)]
Parity = Annotated[int | None, number(0, None, "Add packets that mend as many losses.", PACKETS)]
MaxPixels = Annotated[int | None, number(1, None, "The limit; by default 128 million.", FILES)]
Jobs = Annotated[int | None, number(1, None, "Files at a time; by default one a core.", FILES)]
Transform = Annotated[str | None, one_of(TRANSFORMS, "As the mode allows")]
Chroma = Annotated[str | None, one_of((*COLOURS[1:3], "4:0:0"), "The resolution of colour")]
Tables = Annotated[Path | None, typer.Option(help="A table set from `dstr tables train`.")]


def codec_options(context: typer.Context, names: Iterable[str]) -> dict[str, Any]:
    """Those of the named options that were given, as `dstr` takes them."""
    given = {name: context.params[name] for name in names if _is_given(context, name)}
    rates = [
        name for name in ("quality", "bpp", "max_bytes", "lossless", "max_error") if name in given
    ]
    if len(rates) > 1:
        raise typer.BadParameter(f"give only one of {' and '.join(map(_spelled, rates))}")
    if "tables" in given:
        given["tables"] = dstr.TableSet.load(given["tables"])
    return given


def require(context: typer.Context, needed: str, *dependants: str) -> None:
    """Refuse options that mean nothing without another."""
    for name in dependants:
        if _is_given(context, name) and not _is_given(context, needed):
            raise typer.BadParameter(f"{_spelled(name)} needs {_spelled(needed)}")


def _is_given(context: typer.Context, name: str) -> bool:
    value = context.params.get(name)
    return value is not None and value is not False


def _spelled(name: str) -> str:
    return "--" + name.replace("_", "-")


def convert_all(
    context: typer.Context,
    convert: Callable[[batch.Job], str],
    wanted: Callable[[Path], bool],
    suffix: str,
) -> None:
    """Convert the command's inputs to its output. `convert` returns a line about its result."""
    sources, output = [Path(name) for name in context.params["inputs"]], context.params["output"]
    also_read = [Path(name) for name in map(context.params.get, ("tables", "key")) if name]
    if batch.is_folder(output, sources):
        jobs = batch.plan(batch.find(sources, wanted), Path(output), suffix)
        refuse_overwriting(also_read, (job.target for job in jobs))
        succeeded = batch.run(jobs, convert, context.params["jobs"])
    else:
        job = batch.Job(sources[0], Path(output))
        refuse_overwriting([job.source, *also_read], [job.target])
        succeeded = batch.attempt(job.source, lambda: report(job.target, convert(job)))
    if not succeeded:
        raise typer.Exit(1)


def report(target: Path, summary: str) -> None:
    """Say what was written, unless the data itself may be going to standard output."""
    if not is_stream(target):
        print(summary)


def is_coded(path: Path) -> bool:
    """Whether a file in a folder is one for `decode` and `info`."""
    return path.suffix.lower() in (".dstr", ".log", *packet_logs.SUFFIXES.values())
