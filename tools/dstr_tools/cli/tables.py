"""`dstr tables`: the built-in tables, and sets trained on the user's own pictures."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import track

from dstr import TableSet
from dstr.api.files import EncodeOptions
from dstr.core.header import COLOURS, TRANSFORMS
from dstr.images.pixels import Pixels
from dstr.images.viewing import scaled_to_eight_bits
from dstr_tools import training
from dstr_tools.cli import arguments
from dstr_tools.cli.arguments import flag, one_of
from dstr_tools.files import batch
from dstr_tools.files.messages import about
from dstr_tools.files.output import PIPE, refuse_overwriting, write_figure, write_whole
from dstr_tools.files.picture_files import is_picture, read_picture

app = typer.Typer()

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A folder of pictures.")]
SetFile = Annotated[Path, typer.Argument(metavar="SET", help="A file from `dstr tables train`.")]


@app.callback(invoke_without_command=True)
def built_in(
    context: typer.Context,
    format: Annotated[str | None, one_of(("python", "c", "json"), "What to write")] = None,
    out: Annotated[Path | None, typer.Option(help="For c and json; else standard output.")] = None,
    check: Annotated[bool, flag("--check", "Write nothing; exit 1 if a file is stale.")] = False,
) -> None:
    """Compute the built-in tables, and generate the host's and the device's modules."""
    if context.invoked_subcommand:
        if format or out or check:
            raise typer.BadParameter(f"options go after `{context.invoked_subcommand}`")
        return
    from dstr_tools.firmware.regeneration import regenerate
    from dstr_tools.generate.files import synchronise
    from dstr_tools.tables import all_groups, export

    if format in (None, "python"):
        if out:
            raise typer.BadParameter("--out needs --format c or json; modules have their places")
        stale = regenerate(write=not check)
    else:
        text = (export.c_header if format == "c" else export.json_text)(g for _, g in all_groups())
        if not check:
            write_whole(out or PIPE, text)
            return
        if not out:
            raise typer.BadParameter("--check needs --out, the file to compare with")
        stale = synchronise([(out, text)], write=False)
    for path in stale:
        print("stale:" if check else "updated", path)
    if check and stale:
        raise ValueError("generated files are stale; run the same command without --check")
    print("all generated files are up to date")


@app.command()
def train(
    context: typer.Context,
    folder: Folder,
    out: Annotated[Path, typer.Option(help="Where the set goes.")] = Path("tables.json"),
    mode: Annotated[str | None, one_of(training.MODES, "The coder")] = None,
    transform: Annotated[str | None, one_of(TRANSFORMS[:5], "As the mode allows")] = None,
    quality: arguments.Quality = None,
    bpp: arguments.Bpp = None,
    max_bytes: arguments.MaxBytes = None,
    chroma: Annotated[str | None, one_of(COLOURS[1:3], "The resolution of colour")] = None,
    perceptual: Annotated[
        bool, flag("--perceptual", "For compact mode's steps for the eye.")
    ] = False,
    block: Annotated[int | None, one_of((8, 16), "Fixed mode's tile")] = None,
    quantizer: Annotated[str | None, one_of(("laplace", "gauss", "uniform"), "Its levels")] = None,
    classes: Annotated[int | None, one_of((4, 1), "Its classes")] = None,
    classifier: Annotated[str | None, one_of(("energy", "segmentation"), "Its sorting")] = None,
    allocation: Annotated[str | None, one_of(("mse", "log-variance"), "Its rule")] = None,
) -> None:
    """Fit a table set to one camera's pictures, and report its gain on those held out."""
    from dstr_tools.training import held_out

    options = arguments.codec_options(context, EncodeOptions.__annotations__)
    paths = _pictures_in(folder)
    refuse_overwriting(paths, [out])
    fitting, testing = held_out.split(paths)
    tables = training.train(_read(fitting, "training"), **options)
    summary = held_out.gain(_read(testing, "measuring"), tables, options)
    write_whole(out, tables.to_json())
    arguments.report(out, f"{out}: {tables}, from {len(fitting)} pictures\n{summary}")


@app.command()
def export(
    source: SetFile,
    out: Annotated[Path, typer.Argument(help="Ending in .py for MicroPython, or .h for C.")],
) -> None:
    """Write a trained set as a MicroPython module or a C header."""
    from dstr_tools.training.export import c_header, python_module

    writer = {".py": python_module, ".h": c_header}.get(out.suffix.lower())
    if not writer:
        raise typer.BadParameter(f"{out} must end in .py, for MicroPython, or .h, for C")
    refuse_overwriting([source], [out])
    write_whole(out, writer(TableSet.load(source)))
    print("wrote", out)


@app.command()
def show(
    source: SetFile,
    out: Annotated[Path | None, typer.Option(help="A PNG file; by default beside SET.")] = None,
) -> None:
    """Draw a trained set: its allocation maps or starting chances, and its quantizers."""
    from matplotlib.figure import Figure

    tables, out = TableSet.load(source), out or source.with_suffix(".png")
    refuse_overwriting([source], [out])
    figure = Figure((12, 8 if tables.MODE == "fixed" else 5), layout="constrained")
    training.trainer(tables.MODE).draw(figure, tables)
    write_figure(out, figure)
    arguments.report(out, f"{out}: {tables}")


@app.command()
def fit(
    folder: Folder,
    check: Annotated[bool, flag("--check", "Exit 1 unless it gives the built-in tables.")] = False,
    out: Annotated[Path, typer.Option(help="Where the result goes.")] = PIPE,
) -> None:
    """Repeat the fit of compact mode's built-in tables, which are part of the format."""
    from dstr_reference.compact.fitted import fit_name, fitted
    from dstr_reference.compact.tunings import TUNINGS
    from dstr_tools.training.compact import fit_built_in

    paths = _pictures_in(folder)
    fits = {each: fit_built_in(_read(paths, fit_name(*each)), *each) for each in TUNINGS}
    result = {fit_name(*each): tables for each, tables in fits.items()}
    if not check:
        write_whole(
            out, json.dumps({"generated": "by `dstr tables fit`; do not edit"} | result) + "\n"
        )
    elif any(tables != fitted(*each) for each, tables in fits.items()):
        raise ValueError(f"the pictures in {folder} do not give the built-in tables")
    else:
        print("these pictures give the built-in tables")


def _pictures_in(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise ValueError(f"{folder} is no folder")
    return list(batch.find([folder], is_picture))


def _read(paths: Sequence[Path], doing: str) -> Iterator[Pixels]:
    for path in track(paths, doing, console=Console(stderr=True)):
        with about(path):
            pixels = scaled_to_eight_bits(read_picture(path), "table sets hold no more")
        yield pixels
