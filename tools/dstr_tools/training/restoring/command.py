"""From a folder of photographs to a file of weights, with a progress bar and checkpoints."""

from pathlib import Path
from statistics import fmean

from PIL import Image
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from dstr.images.viewing import scaled_to_eight_bits
from dstr_tools.files import batch
from dstr_tools.files.messages import about
from dstr_tools.files.output import is_stream, refuse_overwriting, write_whole
from dstr_tools.files.picture_files import is_picture, read_picture
from dstr_tools.training.restoring.examples import SIDE
from dstr_tools.training.restoring.run import Run

SAVE_EVERY = 100  # steps


def train(folder: Path, out: Path, steps: int) -> None:
    if not folder.is_dir():
        raise ValueError(f"{folder} is no folder")
    if is_stream(out) or out.is_dir():
        raise ValueError(f"--out {out} is no file, and the weights are written again and again")
    paths, checkpoint = list(batch.find([folder], is_picture)), Path(f"{out}.checkpoint")
    refuse_overwriting(paths, [out, checkpoint])
    run = Run([_photograph(path) for path in paths], steps)
    if checkpoint.exists():
        saved = checkpoint.read_bytes()
        try:
            run.resume(saved)
        except Exception as error:  # PyTorch raises many kinds
            raise ValueError(f"{checkpoint} is no checkpoint; remove it to start anew") from error

    def save() -> None:
        write_whole(checkpoint, run.checkpoint())
        write_whole(out, run.weights())

    save()  # a path that cannot be written shows now, not after the first steps
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True)) as progress:
        task = progress.add_task("training", total=steps, completed=run.done)
        while run.done < steps:
            losses = []
            for _ in range(min(SAVE_EVERY, steps - run.done)):
                losses.append(run.step())
                progress.advance(task)
            save()
            progress.console.print(f"step {run.done}: loss {fmean(losses):.4f}")
    print(f"{out}: the weights after {run.done} steps on {len(paths)} photographs")


def _photograph(path: Path) -> Image.Image:
    with about(path):
        image = Image.fromarray(
            scaled_to_eight_bits(read_picture(path), "the filter takes no more")
        )
    if min(image.size) < SIDE:
        raise ValueError(
            f"{path} is {image.width}x{image.height}; training needs {SIDE} pixels a side"
        )
    return image.convert("RGB")
