"""`dstr info`: what the headers of files, or the packets in logs, say."""

import json
from functools import partial
from itertools import groupby, islice
from pathlib import Path
from typing import Annotated, Any

import typer

import dstr
from dstr.packets import Picture
from dstr_tools.cli import arguments
from dstr_tools.files import batch
from dstr_tools.files.coded_inputs import CodedInputs

MOST_MISSING = 65_536  # places that are listed


def command(
    inputs: arguments.Inputs,
    as_json: Annotated[
        bool, arguments.flag("--json", "One JSON object a picture, each on a line.")
    ] = False,
) -> None:
    """Describe files or packet logs, without decoding them."""
    coded = CodedInputs(inputs)

    def show(source: Path) -> None:
        for facts in describe(coded, source):
            if facts.get("key"):
                facts["key_found"] = coded.key(bytes.fromhex(facts["key"])) is not None
            if as_json:
                print(json.dumps({"file": str(source), **facts}))
                continue
            if "missing" in facts:
                facts["missing"] = _ranges(facts["missing"])
            print(source)
            print("\n".join(f"  {k:<12}{v}" for k, v in facts.items() if v is not None))

    shown = [batch.attempt(source, partial(show, source)) for source in coded.names]
    if not all(shown):
        raise typer.Exit(1)


def describe(coded: CodedInputs, source: Path) -> list[dict[str, Any]]:
    if source in coded.errors:
        raise coded.errors[source]
    if source in coded.pictures:
        return list(map(_progress, coded.pictures[source]))
    data = coded.read(source)
    facts = dstr.info(data)
    bpp = round(8 * len(data) / (facts.width * facts.height), 4)
    return [{**facts, "bytes": len(data), "bpp": bpp}]


def _progress(picture: Picture) -> dict[str, Any]:
    missing = list(islice(picture.lacking(), MOST_MISSING))
    share = round(picture.share, 4)
    return {**picture.info, "share": share, "needed": picture.needed, "missing": missing}


def _ranges(places: list[int]) -> str:
    """[2, 3, 7-40]"""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(places), lambda p: p[1] - p[0])]
    parts = (f"{r[0]}-{r[-1]}" if len(r) > 4 else ", ".join(map(str, r)) for r in runs)
    return f"[{', '.join(parts)}]"
