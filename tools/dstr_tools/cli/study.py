"""`dstr study`."""

import warnings
from importlib import import_module
from pathlib import Path
from typing import Annotated

import numpy as np
import typer
from PIL import Image
from rich.console import Console

from dstr.images.pixels import Pixels
from dstr.images.viewing import Notice, scaled_to_eight_bits
from dstr_tools.files.messages import about
from dstr_tools.files.output import PIPE, refuse_overwriting, write_figure, write_whole
from dstr_tools.files.picture_files import read_picture
from dstr_tools.files.samples import photographs
from dstr_tools.studies import STUDIES


def command(
    name: Annotated[str | None, typer.Argument(help="Without it, the studies are listed.")] = None,
    pictures: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[PICTURE]...", help="By default, a photograph of scikit-image's."),
    ] = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where NAME-PICTURE.csv and .png go.")
    ] = Path(),
) -> None:
    """Run one of the papers' experiments, and write its table and its figure."""
    if name is None:
        for known, summary in STUDIES.items():
            print(f"{known:15}{summary}")
        return
    if name not in STUDIES:
        raise typer.BadParameter(f"no study is called {name!r}; choose from {', '.join(STUDIES)}")
    study = import_module(f"dstr_tools.studies.{name}")
    sources = pictures or photographs()[:1]
    targets = [(out / f"{name}-{s}.csv", out / f"{name}-{s}.png") for s in _stems(sources)]
    refuse_overwriting(sources, [path for pair in targets for path in pair])
    greys = [_grey(source) for source in sources]  # a bad file stops the run before it starts
    out.mkdir(parents=True, exist_ok=True)
    console = Console(markup=False, highlight=False)
    for source, pixels, (table, figure) in zip(sources, greys, targets, strict=True):
        console.print(f"{name}: {source.name}, {pixels.shape[1]}x{pixels.shape[0]}")
        outcome = study.run(pixels)
        write_whole(table, outcome.csv())
        write_figure(figure, outcome.figure, dpi=110)
        console.print(outcome.table(), outcome.note)
        console.print(f"wrote {table} and {figure}", soft_wrap=True)


def _stems(sources: list[Path]) -> list[str]:
    """A name for each picture's files. Those that would clash are numbered."""
    stems: list[str] = []
    for source in sources:
        plain = stem = "input" if source == PIPE else source.stem
        number = 1
        while stem.casefold() in map(str.casefold, stems):
            number += 1
            stem = f"{plain}-{number}"
        stems.append(stem)
    return stems


def _grey(source: Path) -> Pixels:
    pixels = read_picture(source)
    with about(source.name):
        if pixels.ndim == 3:
            warnings.warn("studied in grey, as in the papers", Notice, stacklevel=1)
            return np.asarray(Image.fromarray(pixels).convert("L"))
        return scaled_to_eight_bits(pixels, "the papers' pictures have 8")
