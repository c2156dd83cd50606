"""Where the network's corrections are not trusted, because plain decoding may be all but exact."""

import numpy as np

from dstr.core.header import Header
from dstr.images.pixels import Pixels
from dstr.restore.evidence import TO_YCC, Evidence, Mask, usual_step
from dstr.restore.patches import Floats

LEAST_SIDE, LEAST_PIXELS = 16, 768
NO_TRUST, FULL_TRUST = 3, 8  # steps; under the first, rounding to whole levels is most of the error
BLANK_SHARE = 0.7  # of the energy of the other tiles' corrections


def is_too_small(width: int, height: int) -> bool:
    """The filter is right on average, and a few tiles are too few to average over."""
    return min(width, height) < LEAST_SIDE or width * height < LEAST_PIXELS


def strengths(pixels: Pixels, header: Header) -> Floats:
    """How much of the corrections to Y, Cb and Cr is applied."""
    luma = chroma = float(np.interp(usual_step(header), (NO_TRUST, FULL_TRUST), (0, 1)))
    if header.colour == "4:2:0":  # halving leaves errors to mend, however fine the step
        chroma = 1
    if pixels.ndim == 3 and np.ptp(TO_YCC.T[1:] @ pixels[1::2, 1::2].reshape(-1, 3).T, 1).max() < 1:
        chroma = 0
    return np.array([luma, chroma, chroma], np.float32)


def blank_tiles(evidence: Evidence) -> Mask:
    """Those that arrived, with no luma coefficient but their mean or corner."""
    return np.asarray(evidence.spectra.max(axis=2) < np.tanh(0.4))


def hold_back(restored: Pixels, plain: Pixels, blank: Mask) -> None:
    """Shrink the corrections in blank tiles until they cannot cost more than the others gain.

    A blank tile may be exact: a gentle ramp and a drawn staircase give the same stream. There a
    correction adds its own energy to the error. Elsewhere it takes about that much away.
    """
    bands = [np.s_[8 * row : 8 * row + 8] for row in range(len(blank))]
    masks = blank.repeat(8, axis=1)[:, : plain.shape[1]]
    risked = gained = 0
    for band, mask in zip(bands, masks, strict=True):
        squares = (restored[band].astype(np.int32) - plain[band]) ** 2
        risked, gained = risked + squares[:, mask].sum(), gained + squares[:, ~mask].sum()
    if risked <= BLANK_SHARE * gained:
        return
    share = np.sqrt(BLANK_SHARE * gained / risked)
    for band, mask in zip(bands, masks, strict=True):
        before = plain[band][:, mask].astype(np.float32)
        restored[band][:, mask] = before + np.trunc(share * (restored[band][:, mask] - before))
