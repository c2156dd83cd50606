"""`dstr info`: what the headers of files, or the packets in logs, say."""

import json
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import dstr
from dstr_tools.cli import arguments
from dstr_tools.files import batch
from dstr_tools.files.output import read_whole
from dstr_tools.files.packet_logs import is_log, pictures_in


def command(
    inputs: arguments.Inputs,
    as_json: Annotated[
        bool, arguments.flag("--json", "One JSON object a picture, each on a line.")
    ] = False,
) -> None:
    """Describe files or packet logs, without decoding them."""

    def show(source: Path) -> None:
        for facts in describe(read_whole(source)):
            if as_json:
                print(json.dumps({"file": str(source), **facts}))
            else:
                print(source)
                print("\n".join(f"  {k:<12}{v}" for k, v in facts.items() if v is not None))

    sources = batch.find(inputs, arguments.is_coded)
    shown = [batch.attempt(source, partial(show, source)) for source in sources]
    if not all(shown):
        raise typer.Exit(1)


def describe(data: bytes) -> list[dict[str, Any]]:
    if is_log(data):
        return [
            {**one.info, "share": round(one.share, 4), "needed": one.needed, "missing": one.missing}
            for one in pictures_in(data)
        ]
    facts = dstr.info(data)
    bpp = round(8 * len(data) / (facts.width * facts.height), 4)
    return [{**facts, "bytes": len(data), "bpp": bpp}]
