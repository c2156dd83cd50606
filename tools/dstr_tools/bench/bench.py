"""What every suite is given: its pictures, and a folder for its plots."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image, ImageOps

from dstr.images.pixels import Pixels
from dstr.images.viewing import scaled_to_eight_bits
from dstr_tools.files.output import write_figure
from dstr_tools.files.picture_files import is_picture, read_picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Bench:
    """`sources` has the folders qvga, kodak and classic, or is any folder or list of pictures."""

    sources: list[Path]
    out: Path
    most: int | None = None  # pictures from each set

    def pictures(self, name: str, colour: bool = False) -> list[Pixels]:
        """A set. Where it has no folder, all the pictures stand in; for qvga, cut to 320×240."""
        folders = [source / name if (source / name).is_dir() else source for source in self.sources]
        paths = [p for f in folders for p in (sorted(f.iterdir()) if f.is_dir() else [f])]
        images = [_read(path) for path in [p for p in paths if is_picture(p)][: self.most]]
        if not images:
            raise ValueError(f"there are no pictures in {folders[0]}")
        if name == "qvga":
            images = [ImageOps.fit(image, (320, 240), Image.Resampling.BOX) for image in images]
        return [np.asarray(image.convert("RGB" if colour else "L")) for image in images]

    def save(self, name: str, figure: "Figure") -> None:
        self.out.mkdir(parents=True, exist_ok=True)
        write_figure(self.out / f"{name}.png", figure)


def _read(path: Path) -> Image.Image:
    return Image.fromarray(scaled_to_eight_bits(read_picture(path), "the benchmarks use no more"))
