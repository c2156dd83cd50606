"""The two kinds of figure: curves drawn from a table's rows, and pictures side by side."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from scipy import ndimage

from dstr.images.pixels import Pixels
from dstr_tools.studies.outcome import Row

CROP = 64


def curves(rows: Sequence[Row], x: str, y: str, line: Sequence[str], panel: str = "") -> Figure:
    """Column `y` against `x` on a log scale, with a curve for each value of the `line` columns."""
    panels = _grouped(rows, [panel] if panel else [])
    colours = {name: f"C{n}" for n, name in enumerate(_grouped(rows, line))}
    figure = Figure(figsize=(2 + 4 * len(panels), 5), layout="constrained")
    all_axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, in_panel) in zip(all_axes, panels.items(), strict=True):
        for name, points in _grouped(in_panel, line).items():
            across = _column(points, x)
            axes.plot(across, _column(points, y), ".-", color=colours[name], label=name)
            axes.plot(across, _column(points, "published"), "x", color=colours[name])
        if np.isfinite(_column(in_panel, "published")).any():
            axes.plot([], [], "kx", label="published")
        ticks = sorted(set(_column(in_panel, x)))
        axes.set(
            title=title, xlabel=x, ylabel=y, xscale="log", xlim=(ticks[0] / 1.1, ticks[-1] * 1.1)
        )
        axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.minorticks_off()
        axes.label_outer()
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small", ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.15))
    return figure


def gallery(pictures: Mapping[str, Pixels], columns: int) -> Figure:
    """Pictures under their titles. Enlarged pixels stay square."""
    lines = -(-len(pictures) // columns)
    figure = Figure(figsize=(2.8 * columns, 3.1 * lines), layout="constrained")
    for place, (title, pixels) in enumerate(pictures.items(), 1):
        axes = figure.add_subplot(lines, columns, place)
        axes.imshow(pixels, "gray", vmin=0, vmax=255, interpolation="antialiased")
        axes.set_title(title, fontsize="medium")
        axes.set_axis_off()
    return figure


def crops(original: Pixels, pictures: Mapping[str, Pixels], columns: int) -> Figure:
    """The same part of each picture, enlarged: where the original has its strongest edges."""
    edges = ndimage.gaussian_gradient_magnitude(original.astype(np.float32), 2)
    strength = ndimage.uniform_filter(edges, CROP, mode="constant")
    centre = np.unravel_index(strength.argmax(), strength.shape)
    top, left = (max(int(middle) - CROP // 2, 0) for middle in centre)
    part = np.s_[top : top + CROP, left : left + CROP]
    shown = {"original": original, **pictures}
    return gallery({title: pixels[part] for title, pixels in shown.items()}, columns)


def _grouped(rows: Sequence[Row], names: Sequence[str]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(" ".join(str(row[n]) for n in names if row[n]), []).append(row)
    return groups


def _column(rows: Sequence[Row], name: str) -> list[float]:
    return list(np.array([row.get(name) for row in rows], float))
