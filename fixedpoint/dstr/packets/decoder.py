"""From runs of tiles to pixels: read what came, make up what did not, and rebuild."""

from collections.abc import Iterable
from copy import copy
from typing import Any

from dstr.api.files import finishing
from dstr.core.frame import Frame
from dstr.core.header import Header
from dstr.core.interpolation.enlarging import fill
from dstr.core.key.decoder import take_key
from dstr.core.options import Options
from dstr.core.reading import target_frame, trained_tables
from dstr.core.sampling.restore import kept_format
from dstr.images.arrays import to_pixels
from dstr.images.pixels import Pixels
from dstr.packets.concealment import Mask, conceal
from dstr.packets.keyed import fill_keyed
from dstr.packets.reading import Label, Run
from dstr.restore.stored import StoredTiles


def decode_runs(runs: Iterable[Run], label: Label, format: int | None, options: Options) -> Pixels:
    header = copy(label.header)
    options.given.setdefault("max_pixels", 0x3FFFFFFF)  # the receiver has held it to its own
    frame = target_frame(header, options, format)
    name = getattr(options.given.get("tables"), "NAME", b"")
    if header.table_set and name.startswith(header.table_set):
        header.table_set = name
    finish = finishing(header, options, format)
    key = take_key(header, options) if header.key else None
    tables = trained_tables(header, options)
    options.flag("partial")  # packets always are
    options.given.pop("key", None)
    options.refuse_rest("decoding packets")

    frame.allocate()
    if key:
        fill_keyed(runs, header, frame, tables, key)
        return finish(to_pixels(frame))
    if header.sampling == "full":
        lost = fill_frame(runs, header, frame, tables)
    else:
        kept = Frame(*label.coded_size, kept_format(header, frame)).allocate()
        lost = fill_frame(runs, header, kept, tables)
        fill(frame, kept, 2, "dstr", 16)
    return finish(to_pixels(frame), lost=lost)


def fill_frame(runs: Iterable[Run], header: Header, frame: Frame, tables: Any = None) -> Mask:
    """`frame` has the size that was coded. Returns which luma tiles had to be made up."""
    tiles = StoredTiles(frame, header, tables)
    tiles.read_all(runs)
    lost: Mask = tiles.planes[0][1:, 1:, 0, 0] == 0
    for plane, hints in zip(tiles.planes, tiles.hints, strict=True):
        conceal(plane, hints, tiles.hint_step, header.transform)
    tiles.rebuild()
    return lost
