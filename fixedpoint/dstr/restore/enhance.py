"""Take the coding noise out of a compact picture, window by window."""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dstr.core.header import Header
from dstr.core.interpolation.enlarging import fill
from dstr.images.arrays import to_frame
from dstr.images.pixels import Pixels
from dstr.restore.caution import blank_tiles, hold_back, is_too_small, strengths
from dstr.restore.evidence import TO_RGB, UNIT, Evidence, Mask, gather
from dstr.restore.network import shipped
from dstr.restore.patches import Floats
from dstr.restore.threads import one_blas_thread

WINDOW = 24 * UNIT  # pixels a side that are restored at once, which bounds the memory
MARGIN = 2 * UNIT  # what the network is shown around a window; further pixels hardly count


def enhance(pixels: Pixels, header: Header, lost: Mask | None = None) -> Pixels:
    """`pixels` is the plain decoding, grey or RGB, of a compact stream with this header.

    `lost` marks the luma tiles that were made up, if there are any.
    """
    if header.sampling == "full":
        return _restored(pixels, header, lost)
    kept = _restored(pixels[::2, ::2], header, lost)  # enlarging left these as they were decoded
    enlarged = np.empty(pixels.shape, np.uint8)
    fill(to_frame(enlarged, None, pixels.size), to_frame(kept, None, kept.size), 2, "dstr", 16)
    return enlarged


def _restored(pixels: Pixels, header: Header, lost: Mask | None) -> Pixels:
    height, width = pixels.shape[:2]
    if is_too_small(width, height):
        return pixels
    if lost is None:
        lost = np.zeros((-(-height // 8), -(-width // 8)), bool)
    restored, blank = np.empty(pixels.shape, np.uint8), np.empty(lost.shape, bool)
    for (rows, down), (columns, across) in product(_windows(height), _windows(width)):
        # Past the picture's edge its last pixels repeat, as they did for the encoder.
        down, across = down.clip(max=height - 1), across.clip(max=width - 1)
        seen = pixels[np.ix_(down, across)]
        with one_blas_thread():
            evidence = gather(seen, header, lost[np.ix_(down[::8] // 8, across[::8] // 8)])
            change = _corrections(evidence, header) * strengths(seen, header)
            levels = seen + (change @ TO_RGB if seen.ndim == 3 else change[..., 0])

        top, left = rows.start - down[0], columns.start - across[0]
        _place(restored[rows, columns], levels[top:, left:].round().clip(0, 255))
        tiles = blank[rows.start // 8 : rows.stop // 8, columns.start // 8 : columns.stop // 8]
        _place(tiles, blank_tiles(evidence)[top // 8 :, left // 8 :])
    hold_back(restored, pixels, blank)
    return restored


def _corrections(evidence: Evidence, header: Header) -> Floats:
    change = shipped().corrections(evidence)
    if header.colour == "grey":  # a second opinion gains a twentieth; colour has no time for it
        change += shipped().corrections(evidence.turned()).swapaxes(0, 1)
        change /= 2
    return change


def _windows(length: int) -> Iterator[tuple[slice, NDArray[np.intp]]]:
    """Along one side: each window, and the places that are seen for it. All are in whole units."""
    units, count = -(-length // UNIT), -(-length // WINDOW)
    for start, stop in pairwise(UNIT * (units * n // count) for n in range(count + 1)):
        seen = np.arange(max(start - MARGIN, 0), min(stop + MARGIN, UNIT * units))
        yield slice(start, stop), seen


def _place(target: NDArray[Any], values: NDArray[Any]) -> None:
    target[:] = values[: target.shape[0], : target.shape[1]]
