"""Fixed mode's inverse transforms under the test of IEEE 1180."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from dstr.core.fixed.settings import choose
from dstr.core.fixed.synthesis import Synthesis
from dstr.core.fixed.tiles import lay_out, run_cells, runs
from dstr.core.frame import Frame
from dstr.core.header import Header
from dstr.core.options import Options
from dstr.images.arrays import to_pixels
from dstr.kernels.fixed.layout import COLUMN, COUNT, OVERLAP, PITCH, ROW, ZERO
from dstr.kernels.formats import GRAY
from dstr_reference.arrays import FloatArray, IntArray
from dstr_reference.fixed.settings import BLOCKS, TRANSFORMS
from dstr_reference.fixed.transforms import LIMIT, forward, inverse
from dstr_tools.verify.accuracy.ieee_1180 import Figure, figures


def idct_errors(
    transforms: tuple[str, ...] = TRANSFORMS, blocks: tuple[int, ...] = BLOCKS
) -> Iterator[Figure]:
    for transform in transforms:
        for block in blocks:
            yield from figures(transform, block, partial(_both_ways, transform, block))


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


def _both_ways(transform: str, block: int, plane: FloatArray) -> tuple[FloatArray, IntArray]:
    """The coefficients are whole numbers on the orthonormal scale."""
    tiles = np.rint(forward(plane, transform, block).clip(-LIMIT, LIMIT) * block) / block
    return inverse(tiles, transform), integer_inverse(tiles, transform)
