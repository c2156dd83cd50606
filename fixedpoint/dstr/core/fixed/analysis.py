"""The encoder's view of a frame: each run's coefficients, classes and statistics."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.fixed.tiles import run_cells, run_key, runs, tile_count, top_row, zigzag_places
from dstr.core.fixed.transforms import load_weights
from dstr.kernels.fixed.classes import choose_thresholds, classify_tiles, measure_energy
from dstr.kernels.fixed.layout import (
    BLOCK,
    COMPONENT,
    COUNT,
    FIRST_TILE,
    FORMAT,
    HALVED,
    OVERLAP,
    TOP,
)
from dstr.kernels.fixed.statistics import finish_scales, gather_run
from dstr.kernels.fixed.transforms import transform_run
from dstr.runtime import ON_BOARD, int32s

if TYPE_CHECKING:
    from dstr.core.fixed.plan import Plan
    from dstr.core.frame import Frame
    from dstr.runtime import Int32s, Table, Uint16s

_HIT_THRESHOLDS = b"\x00\x0a\x14"


class Analysis:
    """The host keeps each run's coefficients between passes. A board computes them again."""

    def __init__(self, frame: Frame, plan: Plan) -> None:
        self.plan = plan
        self.frame = frame
        luma, last = plan.planes[0], plan.planes[-1]
        block = luma[BLOCK]
        side = block + max(luma[OVERLAP], 2)  # of a transform's window, or of segmentation's
        side = (side << last[HALVED]) + last[HALVED]
        self.rows = side + 3  # with a margin, which keeps the planes' first rows in order
        frame.reserve(self.rows, True)
        self.scratch = bytearray(3 * side * side if luma[FORMAT] else 0)
        self.work = run_cells(luma, True)
        self.places = zigzag_places(luma)
        self.weights = load_weights(plan.header.transform, block, False)
        self.measures = bytearray(tile_count(luma) if plan.settings.classes > 1 else 0)
        self.cells = run_cells(luma)
        self.key = -1  # of the run in `cells`
        self.held: dict[int, Uint16s] = {}
        self.segments = plan.settings.classifier == "segmentation"
        if self.segments:
            from dstr.kernels.fixed.classes import measure_hits

            self.measure_hits = measure_hits

    def coefficients(self, plane: Int32s) -> Uint16s:
        """Of the plane's current run."""
        key = run_key(plane)
        if key in self.held:
            return self.held[key]
        if key != self.key:
            if not ON_BOARD:
                self.cells = self.held[key] = run_cells(plane)
            transform_run(
                self.cells, self.work, plane, self.weights, self._pixels(plane), self.scratch
            )
            self.key = key
        return self.cells

    def _pixels(self, plane: Int32s) -> Table:
        """The rows about the plane's current run."""
        frame, first = self.frame, top_row(plane) - 2
        frame.fetch(max(first, 0), min(first + self.rows, frame.height))
        plane[TOP] = frame.top
        return frame.pixels

    def measure(self, plane: Int32s) -> None:
        if self.segments:
            self.measure_hits(self.work, plane, self.measures, self._pixels(plane), self.scratch)
        else:
            measure_energy(self.coefficients(plane), plane, self.places, self.measures)

    def classify(self, plane: Int32s, trained: list[bytes]) -> None:
        """Class the plane's current run by a table set's thresholds."""
        self.measure(plane)
        first = run_key(plane) - plane[FIRST_TILE]
        thresholds = trained[plane[COMPONENT]]
        classify_tiles(self.measures, self.plan.class_map, plane, thresholds, first, plane[COUNT])

    def classify_plane(self, plane: Int32s) -> None:
        for _ in runs([plane]):
            self.measure(plane)
        thresholds = bytearray(_HIT_THRESHOLDS)
        if not self.segments:
            choose_thresholds(self.measures, tile_count(plane), thresholds)
        classify_tiles(self.measures, self.plan.class_map, plane, thresholds, 0, tile_count(plane))

    def gather_statistics(self) -> None:
        """Fill in the plan's centres and scales. Its tiles must have been counted."""
        plan = self.plan
        classes = plan.settings.classes
        sums = int32s(classes * plan.settings.area)
        for plane in plan.planes:
            for _ in runs([plane]):
                cells = self.coefficients(plane)
                gather_run(
                    cells, plane, sums, plan.scales, plan.groups, plan.class_map, self.places
                )
            finish_scales(sums, plan.scales, plan.groups, plane, classes)
