"""`dstr verify`: prove that the host, MicroPython and the boards' processors compute the same."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from dstr_tools.files.picture_files import read_picture
from dstr_tools.verify.report.rows import Check, Row

_BACKENDS_HELP = (
    "Run these, as in viper,native-armv6m, or all, and fail if one cannot be run. "
    "By default, all that this machine can run."
)
_RESULTS = {
    True: Text("ok", "green"),
    False: Text("FAILED", "bold red"),
    None: Text("not run", "yellow"),
}


def command(
    pictures: Annotated[
        list[Path] | None, typer.Argument(help="Your own pictures, in place of the photograph.")
    ] = None,
    only: Annotated[
        str, typer.Option(metavar="TEXT", help="Run the cases that hold this, as in mode=fixed.")
    ] = "",
    micropython: Annotated[
        str | None, typer.Option(metavar="CMD", help="The MicroPython interpreter to run.")
    ] = None,
    backends: Annotated[
        list[str] | None, typer.Option(metavar="NAMES", help=_BACKENDS_HELP)
    ] = None,
    port: Annotated[
        str | None, typer.Option(metavar="DEVICE", help="Check the board on this serial port.")
    ] = None,
    export: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the golden streams and the kernels' vectors."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the table as JSON.")] = False,
) -> None:
    """Prove that host and device compute the same. Exits with 1 on a difference."""
    if sum(map(bool, (port, export, pictures or micropython or backends))) > 1:
        raise typer.BadParameter("--port and --export go alone, or with --only and --json")
    if export:
        from dstr_tools.verify import export as exporter

        rows = _run([Check("export", lambda: exporter.export(export, only))])
    elif port:
        from dstr_tools.verify.backends import on_board

        with on_board.checks(port, only) as checks:
            rows = _run(checks)
    else:
        from dstr_tools.verify.backends.choice import chosen
        from dstr_tools.verify.suite import Suite

        try:
            names = chosen(",".join(backends or ()).lower().replace(",", " ").split())
        except ValueError as error:
            raise typer.BadParameter(str(error), param_hint="--backends") from None
        own = {str(path): read_picture(path) for path in pictures or ()}
        rows = _run(Suite(only, own, micropython, names).checks())
    ran = [row for row in rows if row.passed is not None]
    passed = all(row.passed for row in ran)
    if as_json:
        not_run = {row.check: row.detail for row in rows if row.passed is None}
        report = {"passed": passed, "checks": list(map(asdict, ran)), "not_run": not_run}
        print(json.dumps(report, indent=1))
    else:
        _print(rows)
    raise typer.Exit(0 if passed else 1)


def _run(checks: Iterable[Check]) -> list[Row]:
    rows = []
    for check in checks:
        with Console(stderr=True).status(check.title):
            rows.append(check.row())
    return [row for row in rows if row.detail]


def _print(rows: list[Row]) -> None:
    table = Table("check", "result", "compared", "seconds", box=None)
    for row in rows:
        compared = Text(row.detail if row.passed else "")
        table.add_row(row.check, _RESULTS[row.passed], compared, f"{row.seconds:.1f}")
    Console().print(table)
    for row in rows:
        if not row.passed:
            print(f"\n{row.check}: {row.detail}")
