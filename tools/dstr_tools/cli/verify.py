"""`dstr verify`: prove that the host, MicroPython and a Cortex-M0 compute the same."""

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
    if sum(map(bool, (port, export, pictures or micropython))) > 1:
        raise typer.BadParameter("--port and --export go alone, or with --only and --json")
    if export:
        from dstr_tools.verify import export as exporter

        rows = _run([Check("export", lambda: exporter.export(export, only))])
    elif port:
        from dstr_tools.verify.backends import on_board

        with on_board.checks(port, only) as checks:
            rows = _run(checks)
    else:
        from dstr_tools.verify.suite import Suite

        own = {str(path): read_picture(path) for path in pictures or ()}
        rows = _run(Suite(only, own, micropython).checks())
    passed = all(row.passed for row in rows)
    if as_json:
        print(json.dumps({"passed": passed, "checks": [asdict(row) for row in rows]}, indent=1))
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
        result = Text("ok", "green") if row.passed else Text("FAILED", "bold red")
        table.add_row(row.check, result, Text(row.detail * row.passed), f"{row.seconds:.1f}")
    Console().print(table)
    for row in rows:
        if not row.passed:
            print(f"\n{row.check}: {row.detail}")
