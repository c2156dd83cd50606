"""From runs of tiles to pixels: read what came, make up what did not, and rebuild."""

from array import array
from collections.abc import Iterable
from copy import copy
from typing import Any, cast

import numpy as np

from dstr.api.files import finishing
from dstr.core.compact.decoder import sample_buffer
from dstr.core.compact.walk import Walk
from dstr.core.frame import Frame
from dstr.core.header import Header
from dstr.core.interpolation.enlarging import fill
from dstr.core.options import Options
from dstr.core.reading import target_frame, trained_tables
from dstr.core.sampling.restore import kept_format
from dstr.images.arrays import to_pixels
from dstr.images.pixels import Pixels
from dstr.kernels.packets.hints import hint_step_q4
from dstr.kernels.packets.tiles import get_hints, read_run, rebuild_stored_tiles
from dstr.kernels.range_coder import start_decoding
from dstr.packets.concealment import conceal
from dstr.packets.reading import Label, Run
from dstr.runtime import uint16s


def decode_runs(runs: Iterable[Run], label: Label, format: int | None, options: Options) -> Pixels:
    header = copy(label.header)
    options.given.setdefault("max_pixels", 0x3FFFFFFF)  # the receiver has held it to its own
    frame = target_frame(header, options, format)
    name = getattr(options.given.get("tables"), "NAME", b"")
    if header.table_set and name.startswith(header.table_set):
        header.table_set = name
    tables = trained_tables(header, options)
    options.flag("partial")  # packets always are
    finish = finishing(header, options, format)
    options.refuse_rest("decoding packets")

    frame.allocate()
    if header.sampling == "full":
        _decode(runs, header, frame, tables)
    else:
        kept = Frame(*label.coded_size, kept_format(header, frame)).allocate()
        _decode(runs, header, kept, tables)
        fill(frame, kept, 2, "dstr", 16)
    return finish(to_pixels(frame))


def _decode(runs: Iterable[Run], header: Header, frame: Frame, tables: Any) -> None:
    walk = Walk(frame, header, tables)
    work, is_sine = walk.work, walk.border
    sides = [8] if walk.slots == 1 else [8, walk.side, walk.side]
    grids = [(-(-frame.height // side) + 1, -(-frame.width // side) + 1) for side in sides]
    starts = np.cumsum([0, *(rows * columns for rows, columns in grids)]).tolist()
    shapes = array("i", [n for plane, grid in enumerate(grids) for n in (starts[plane], grid[1])])
    store, hints = uint16s(64 * starts[-1]), uint16s(starts[-1])

    walk.start(header.settings)
    for run in runs:
        if run.first >= walk.tile():  # runs that overlap are forged, and could take any time
            walk.seek(run.first)
            walk.stop_at(run.first + run.tiles)
            start_decoding(work, run.coded, 0, len(run.coded))
            if is_sine:
                get_hints(work, run.coded, walk.models, hints)
            walk.forget()
            read_run(work, walk.models, walk.marks, walk.lookup, run.coded, store, shapes, is_sine)

    tiles = np.frombuffer(cast(bytearray, store), np.uint16).reshape(-1, 8, 8)
    means = np.frombuffer(cast(bytearray, hints), np.uint16)
    for n, grid in enumerate(grids):
        part = slice(starts[n], starts[n + 1])
        plane = tiles[part].reshape(*grid, 8, 8)
        conceal(plane, means[part].reshape(grid), hint_step_q4(work) / 16, header.transform)

    walk.start(header.settings)
    walk.stop_at(walk.total)
    samples = sample_buffer(walk)
    rebuild_stored_tiles(
        work, walk.edges, walk.lookup, samples, frame.pixels, store, shapes, is_sine
    )
