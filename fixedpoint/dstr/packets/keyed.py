"""From the runs of a keyed picture to pixels. Where a tile is lost, the key shows."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from dstr.core.decoding import decode
from dstr.core.frame import Frame
from dstr.core.header import Header
from dstr.core.key.decoder import difference_frame
from dstr.core.key.match import read_match
from dstr.core.key.opening import Key
from dstr.core.key.prediction import Flags, Prediction
from dstr.core.key.sum import Sum
from dstr.images.arrays import to_pixels
from dstr.kernels.key.flags import get_flags
from dstr.kernels.packets.tiles import STORE_BIAS
from dstr.packets.reading import Run
from dstr.restore.stored import StoredTiles
from dstr.runtime import Table


class FlaggedTiles(StoredTiles):
    def __init__(self, frame: Frame, header: Header, tables: Any) -> None:
        super().__init__(frame, header, tables)
        self.flags = Flags(self)

    def read_tiles(self, stop: int, coded: Table) -> None:
        flags = self.flags
        while self.tile() < stop:
            flags.select(self.tile())
            get_flags(self.work, coded, flags.model, flags.alone, flags.first, flags.stop)
            super().read_tiles(min(flags.end, stop), coded)


def fill_keyed(runs: Iterable[Run], header: Header, frame: Frame, tables: Any, key: Key) -> None:
    tiles = FlaggedTiles(difference_frame(header).allocate(), header, tables)
    tiles.read_all(runs)
    lost = tiles.planes[0][1:, 1:, 0, 0] == 0
    for plane in tiles.planes:
        plane[plane[..., 0, 0] == 0] = STORE_BIAS
    tiles.rebuild()
    rows = key.rows(tiles.frame.format, True, decode)
    prediction = Prediction(rows, read_match(header), frame.width)
    Sum(frame, tiles.frame, prediction, tiles.flags).fill(frame)
    if lost.any():
        unchanged = Frame(frame.width, frame.height, frame.format).allocate()
        to_pixels(tiles.frame)[:] = 128
        Sum(unchanged, tiles.frame, prediction, Flags(tiles)).fill(unchanged)
        holes = lost.repeat(8, 0).repeat(8, 1)[: frame.height, : frame.width]
        to_pixels(frame)[holes] = np.asarray(to_pixels(unchanged))[holes]
