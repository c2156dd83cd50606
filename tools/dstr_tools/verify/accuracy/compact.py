"""Compact mode's inverse transforms under the test of IEEE 1180, at its finest step."""

from array import array
from collections.abc import Iterator
from functools import partial

import numpy as np

from dstr.core.compact.decoder import sample_buffer
from dstr.core.compact.steps import FINEST
from dstr.core.compact.walk import Walk
from dstr.core.frame import Frame
from dstr.core.header import Header
from dstr.images.arrays import to_pixels
from dstr.kernels.formats import GRAY
from dstr.kernels.packets.tiles import STORE_BIAS, rebuild_stored_tiles
from dstr_reference import container
from dstr_reference.arrays import FloatArray, IntArray
from dstr_reference.compact.quantizer import dequantize, step_matrix
from dstr_reference.compact.transform import analyse, synthesise
from dstr_tools.verify.accuracy.ieee_1180 import Figure, figures


def compact_errors() -> Iterator[Figure]:
    for transform in "dstr", "dct":
        yield from figures(f"compact {transform}", 8, partial(_both_ways, transform))


def _both_ways(transform: str, plane: FloatArray) -> tuple[FloatArray, IntArray]:
    coding = container.Header(1, 1, "compact", "grey", "full", transform, FINEST)
    steps = step_matrix(coding)
    levels = analyse(np.pad(plane - 128, (8, 1), mode="edge"), coding)
    frame = Frame(plane.shape[1], plane.shape[0], GRAY).allocate()
    header = Header(frame.width, frame.height, "compact", "grey")
    header.transform = transform
    walk = Walk(frame, header, None)
    walk.start(FINEST)
    walk.stop_at(walk.total)
    store = array("H", (dequantize(levels, steps) * 16 + STORE_BIAS).astype(np.uint16).tobytes())
    shapes, samples = array("i", [0, levels.shape[1]]), sample_buffer(walk)
    rebuild_stored_tiles(
        walk.work, walk.edges, walk.lookup, samples, frame.pixels, store, shapes, walk.border
    )
    return synthesise(levels, steps, transform), to_pixels(frame).astype(np.int64)
