"""What a trained set gains on pictures that it was not fitted to."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

import dstr
from dstr.images.pixels import Pixels
from dstr_tools.measures.metrics import psnr

Item = TypeVar("Item")


def split(items: Sequence[Item]) -> tuple[list[Item], list[Item]]:
    """Those to train on, and every fifth, held out."""
    if len(items) < 2:
        raise ValueError("training needs at least two pictures, since it holds one out")
    return [item for n, item in enumerate(items) if n % 5 != 1], list(items[1::5])


def gain(pictures: Iterable[Pixels], tables: dstr.TableSet, options: dict[str, Any]) -> str:
    """Priors change only the size, so compact mode compares sizes. Fixed mode compares PSNR."""
    rows = []
    for pixels in pictures:
        trained = dstr.encode(pixels, tables=tables, **options)
        plain: dict[str, Any] = options | {"mode": tables.MODE}
        if tables.MODE == "fixed":
            plain |= {"quality": None, "bpp": None, "max_bytes": len(trained)}
        untrained = dstr.encode(pixels, **plain)
        psnrs = (psnr(pixels, dstr.decode(data, tables=tables)) for data in (untrained, trained))
        rows.append((len(untrained), len(trained), *np.minimum(list(psnrs), 99)))
    size, trained_size, quality, trained_quality = np.mean(rows, axis=0)
    return (
        f"held out: {len(rows)}, on average\n"
        f"  without the set  {size:9.0f} bytes  {quality:6.2f} dB\n"
        f"  with it          {trained_size:9.0f} bytes  {trained_quality:6.2f} dB\n"
        f"  change           {trained_size / size - 1:+9.1%}        "
        f"{trained_quality - quality:+6.2f} dB"
    )
