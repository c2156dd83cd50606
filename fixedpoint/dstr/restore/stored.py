"""A picture held as the coefficients of its tiles, between reading them and making pixels."""

from array import array
from collections.abc import Iterable
from itertools import accumulate
from typing import Any, cast

import numpy as np

from dstr.core.compact.decoder import sample_buffer
from dstr.core.compact.walk import Walk
from dstr.core.frame import Frame
from dstr.core.header import Header
from dstr.kernels.packets.hints import hint_step_q4
from dstr.kernels.packets.tiles import get_hints, read_run, rebuild_stored_tiles
from dstr.kernels.range_coder import start_decoding
from dstr.runtime import Table, uint16s


class StoredTiles(Walk):
    """`planes` and `hints` have an array for each plane, as `dstr.kernels.packets.tiles` says."""

    def __init__(self, frame: Frame, header: Header, tables: Any = None) -> None:
        super().__init__(frame, header, tables)
        sides = [8] if self.slots == 1 else [8, self.side, self.side]
        grids = [(-(-frame.height // side) + 1, -(-frame.width // side) + 1) for side in sides]
        *starts, count = accumulate((rows * columns for rows, columns in grids), initial=0)
        self._store, self._hints = uint16s(64 * count), uint16s(count)
        self._shapes = array("i")
        self.planes, self.hints = [], []
        for start, grid in zip(starts, grids, strict=True):
            self._shapes.extend((start, grid[1]))
            store, hints = cast(bytearray, self._store), cast(bytearray, self._hints)
            self.planes.append(np.ndarray((*grid, 8, 8), np.uint16, store, 128 * start))
            self.hints.append(np.ndarray(grid, np.uint16, hints, 2 * start))
        self.start(header.settings)
        self.hint_step = hint_step_q4(self.work) / 16

    def read_all(self, runs: Iterable[tuple[int, int, bytes, int, bool]]) -> None:
        for first, count, coded, *_ in runs:
            if first >= self.tile():  # runs that overlap are forged, and could take any time
                self.read(first, count, coded)

    def read(self, first: int, count: int, coded: Table) -> None:
        """Take in a run of tiles, and the hints that it carries."""
        work = self.work
        self.seek(first)
        start_decoding(work, coded, 0, len(coded))
        if self.border:
            get_hints(work, coded, self.models, self._hints)
        self.forget()
        self.read_tiles(first + count, coded)

    def read_tiles(self, stop: int, coded: Table) -> None:
        self.stop_at(stop)
        read_run(
            self.work, self.models, self.marks, self.lookup, coded,
            self._store, self._shapes, self.border,
        )  # fmt: skip

    def rebuild(self) -> None:
        """Fill the frame."""
        self.start(self.header.settings)
        self.stop_at(self.total)
        rebuild_stored_tiles(
            self.work, self.edges, self.lookup, sample_buffer(self), self.frame.pixels,
            self._store, self._shapes, self.border,
        )  # fmt: skip
