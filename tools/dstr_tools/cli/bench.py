"""`dstr bench`."""

import json
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from dstr_tools.bench import SUITES
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.result import Result
from dstr_tools.cli.arguments import flag, number
from dstr_tools.files.samples import photographs

BESIDE_CHECKOUT = Path("../shared/pictures")


def command(
    suites: Annotated[
        list[str] | None, typer.Argument(help=f"By default all of {', '.join(SUITES)}.")
    ] = None,
    pictures: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            exists=True,
            help="Your own, or the sets qvga, kodak and classic in folders of those names. "
            f"By default {BESIDE_CHECKOUT} if it is there, else scikit-image's photographs.",
        ),
    ] = None,
    most: Annotated[int | None, number(1, None, "Use only so many pictures of a set.")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the plots go.")] = Path("build"),
    as_json: Annotated[bool, flag("--json", "Print JSON.")] = False,
    check: Annotated[bool, flag("--check", "Exit 1 if a target is missed.")] = False,
) -> None:
    """Measure size, speed and memory beside other codecs. The targets are for the three sets."""
    for name in suites or ():
        if name not in SUITES:
            raise typer.BadParameter(
                f"no suite is called {name!r}; choose from {', '.join(SUITES)}"
            )
    folder = pictures or BESIDE_CHECKOUT
    bench = Bench([folder] if folder.exists() else photographs(), out, most)
    rows = []
    for name in suites or SUITES:
        if not as_json:
            print(f"\n{name}: {SUITES[name]}")
        for result in import_module(f"dstr_tools.bench.{name}").run(bench):
            rows.append({"suite": name, **asdict(result), "met": result.met})
            if not as_json:
                print(_line(result), flush=True)
    missed = sum(row["met"] is False for row in rows)
    met = sum(row["met"] is True for row in rows)
    print(json.dumps(rows, indent=1) if as_json else f"\ntargets: {met} met, {missed} missed")
    if check and missed:
        raise typer.Exit(1)


def _line(result: Result) -> str:
    verdict = {None: "", True: "met", False: "MISSED"}[result.met]
    figure = f"{result.value:9.2f} {result.unit:12}"
    return f"  {result.name:58}{figure} {result.target:8} {verdict}".rstrip()
