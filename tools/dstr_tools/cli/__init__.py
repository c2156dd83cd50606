"""The `dstr` command. It exits with 0, with 1 on bad input or a failed check, or 2 on bad usage.

Each command is a module here that exposes `command`, a function, or `app`, a group of them.
Only the one that is run is imported, so that `dstr encode` never waits for SciPy.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from io import TextIOWrapper
from typing import Annotated

import typer

from dstr_tools.files.messages import EXPECTED_ERRORS, explain, plain_notices, say

COMMANDS = {
    "encode": "Encode pictures as .dstr files or packet logs.",
    "decode": "Decode .dstr files or packet logs to pictures.",
    "info": "Describe .dstr files or packet logs.",
    "receive": "Receive pictures from a broker, a radio or a log.",
    "enlarge": "Enlarge a picture by interpolation.",
    "simulate": "Show a picture after the loss of packets.",
    "tables": "Generate, export, train and draw the lookup tables.",
    "train": "Train the filter behind --enhance again.",
    "firmware": "Write the modules to copy to a board.",
    "verify": "Prove that host and device compute the same.",
    "study": "Run one of the papers' experiments.",
    "bench": "Measure size, speed and memory beside other codecs.",
}


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    chosen = next((word for word in arguments if not word.startswith("-")), "")
    if isinstance(sys.stdout, TextIOWrapper):  # a file's name may not fit the console's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with plain_notices():
            application(chosen)(list(arguments), prog_name="dstr")
    except EXPECTED_ERRORS as error:
        say("error", explain(error))
        sys.exit(1)


def application(chosen: str) -> typer.Typer:
    """The chosen command, and of the others their names and summaries."""
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name, summary in COMMANDS.items():
        if name != chosen:
            app.command(name, help=summary)(lambda: None)
        elif hasattr(module := import_module(f"{__name__}.{name}"), "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print("dstr", version("dstr-codec"))
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """An image codec for boards that run stock MicroPython."""
