"""`dstr train`: the weights of the filter behind `--enhance`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of photographs.")],
    out: Annotated[Path, typer.Option(help="Where the weights go.")] = Path("weights.npz"),
    steps: Annotated[int, typer.Option(min=1, help="Batches to learn from.")] = 13000,
) -> None:
    """Train the filter behind --enhance again.

    A checkpoint is kept beside the weights, and the same command goes on from it.
    """
    if not find_spec("torch"):
        raise ValueError("training needs PyTorch; in dstr's checkout, run pip install '.[train]'")
    from dstr_tools.training.restoring.command import train

    train(folder, out, steps)
