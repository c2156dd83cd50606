"""IEEE 1180's test of an inverse DCT, put to each of fixed mode's inverse transforms.

Random samples are transformed in floats and their coefficients rounded; then the shipped kernel
and the reference invert them, and the whole pixels are compared. It is adapted in three ways:

- The samples have 8 bits and not 9, so the standard's ranges are halved.
- The blocks make up one picture, since DSTr's and LOT's tiles lean on their neighbours.
- A sample that lies exactly midway, as many of Hadamard's and the DST's do, may round either way.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dstr.arrays import to_pixels
from dstr.core.fixed.settings import choose
from dstr.core.fixed.synthesis import Synthesis
from dstr.core.fixed.tiles import lay_out, run_cells, runs
from dstr.core.frame import Frame
from dstr.core.header import Header
from dstr.core.options import Options
from dstr.kernels.fixed.layout import COLUMN, COUNT, OVERLAP, PITCH, ROW, ZERO
from dstr.kernels.formats import GRAY
from dstr_reference.arrays import FloatArray, IntArray, nearest
from dstr_reference.fixed.settings import BLOCKS, TRANSFORMS
from dstr_reference.fixed.transforms import LIMIT, forward, inverse

TILES_A_SIDE = 100  # the standard's 10,000 blocks
RANGES = ((-128, 127), (-5, 5), (-150, 150))
LIMITS = {
    "peak error": 1,
    "peak mean square error": 0.06,
    "overall mean square error": 0.02,
    "peak mean error": 0.015,
    "overall mean error": 0.0015,
    "error on zeros": 0,
}


@dataclass(frozen=True)
class Figure:
    """The worst of one measure, over the standard's ranges and both signs."""

    transform: str
    block: int
    measure: str
    value: float
    limit: float

    @property
    def holds(self) -> bool:
        return self.value <= self.limit


def idct_errors(
    transforms: tuple[str, ...] = TRANSFORMS, blocks: tuple[int, ...] = BLOCKS
) -> Iterator[Figure]:
    for transform in transforms:
        for block in blocks:
            trials = [_measures(_errors(tiles, transform)) for tiles in _inputs(transform, block)]
            on_zeros = np.abs(_errors(np.zeros((3, 3, block, block)), transform)).max()
            values = [*np.max(trials, axis=0), on_zeros]
            for (measure, limit), value in zip(LIMITS.items(), values, strict=True):
                yield Figure(transform, block, measure, float(value), limit)


def integer_inverse(tiles: FloatArray, transform: str) -> IntArray:
    """What the decoder's kernels make of the reference's tiles, which must be multiples of 1/64."""
    rows, columns, block, _ = tiles.shape
    frame = Frame(columns * block, rows * block, GRAY).allocate()
    header = Header(frame.width, frame.height, "fixed", "grey")
    header.transform = transform
    planes = lay_out(frame, header, choose(Options({"block": block})))
    synthesis = Synthesis(frame, planes, transform)
    cells = run_cells(planes[0], True)
    own = np.asarray(cells).reshape(-1, planes[0][PITCH])[planes[0][OVERLAP] :]
    for plane in runs(planes, synthesis.more_tiles):
        if plane[ROW] < rows:
            run = tiles[plane[ROW], plane[COLUMN] :][: plane[COUNT]]
            own[:block, : len(run) * block] = np.hstack(list(run.mT)) * 64 + ZERO
        synthesis.add(cells, plane)
    synthesis.store(frame.height)
    return to_pixels(frame).astype(np.int64)


def _inputs(transform: str, block: int) -> Iterator[FloatArray]:
    """Coefficients that are whole numbers on the orthonormal scale."""
    side = TILES_A_SIDE * block
    for lowest, highest in RANGES:
        samples = np.random.default_rng(1180).integers(lowest, highest + 1, (side, side))
        exact = forward(samples.astype(float) + 128, transform, block).clip(-LIMIT, LIMIT)
        tiles = np.rint(exact * block) / block
        yield from (tiles, -tiles)


def _errors(tiles: FloatArray, transform: str) -> IntArray:
    """By row of tiles, row within them, column of tiles and column within them."""
    rows, columns, block, _ = tiles.shape
    exact, found = inverse(tiles, transform).clip(0, 255), integer_inverse(tiles, transform)
    errors = np.where(np.abs(found - exact) < 0.5 + 1e-9, 0, found - nearest(exact))
    return errors.reshape(rows, block, columns, block)


def _measures(errors: IntArray) -> list[float]:
    squares, means = np.mean(errors**2, axis=(0, 2)), np.mean(errors, axis=(0, 2))
    return [
        np.abs(errors).max(),
        squares.max(),
        squares.mean(),
        np.abs(means).max(),
        abs(means.mean()),
    ]
