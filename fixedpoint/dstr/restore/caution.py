"""Where the network's corrections are not trusted, because plain decoding may be all but exact."""

from zlib import crc32

import numpy as np

from dstr.core.header import Header
from dstr.images.pixels import Pixels
from dstr.restore.evidence import TO_YCC, Evidence, Mask, local_mean, to_planes, usual_step
from dstr.restore.patches import Floats

LEAST_SIDE, LEAST_PIXELS = 16, 768
NO_TRUST, FULL_TRUST = 3, 8  # steps; under the first, rounding to whole levels is most of the error
COARSE = 128  # a step past which so little is sent that text looks like a smooth scene
HALVED_TRUST = 0.2  # at the finest steps; a source's chroma may have been halved before
# Each range begins past any photograph.
HARSH = 30, 50  # the mean difference of neighbours, in levels
NOISY = 1.02, 1.18  # the same over the mean detail; white noise has 1.4
GAUDY = 0.6, 0.9  # chroma's mean detail over luma's
DOUBTFUL_SHARE = 0.7  # of the energy of the other tiles' corrections


def is_too_small(width: int, height: int) -> bool:
    """The filter is right on average, and a few tiles are too few to average over."""
    return min(width, height) < LEAST_SIDE or width * height < LEAST_PIXELS


def strengths(pixels: Pixels, header: Header) -> Floats:
    """How much of the corrections to Y, Cb and Cr is applied."""
    step = usual_step(header)
    luma = chroma = float(np.interp(step, (NO_TRUST, FULL_TRUST), (0, 1)))
    if header.colour == "4:2:0":  # halving leaves errors to mend, however fine the step
        chroma = max(chroma, HALVED_TRUST)
    if pixels.ndim == 3 and np.ptp(TO_YCC.T[1:] @ pixels[1::2, 1::2].reshape(-1, 3).T, 1).max() < 1:
        chroma = 0
    boldness = np.interp(step, (COARSE, 2 * COARSE), (1, 0.5)) * _familiarity(pixels)
    return np.array([luma * boldness, chroma * boldness, chroma * boldness], np.float32)


def _familiarity(pixels: Pixels) -> float:
    """Below 1 for noise, dither and fine patterns, which look like the errors that it removes."""
    ycc = to_planes(pixels)
    contrast = np.mean([np.abs(np.diff(ycc[0], axis=axis)).mean() for axis in (0, 1)])
    luma, *chroma = np.abs(ycc - local_mean(ycc)).mean(axis=(1, 2)) + 1e-3
    return float(
        np.interp(contrast, HARSH, (1, 0.5))
        * np.interp(contrast / luma, NOISY, (1, 0.1))
        * np.interp(sum(chroma) / 2 / luma, GAUDY, (1, 0.3))
    )


def blank_tiles(evidence: Evidence) -> Mask:
    """Those that arrived, with no luma coefficient but their mean or corner."""
    return np.asarray(evidence.spectra.max(axis=2) < np.tanh(0.4))


def hold_back(restored: Pixels, plain: Pixels, blank: Mask) -> None:
    """Shrink the corrections in doubtful tiles until they cannot cost more than the others gain.

    A blank tile may be exact: a gentle ramp and a drawn staircase give the same stream. A tile that
    recurs is part of a drawing, and repeats whatever mistake is made in it. At worst a correction
    adds its own energy to the error there. Elsewhere it takes about that much away.
    """
    bands = [np.s_[8 * row : 8 * row + 8] for row in range(len(blank))]
    doubtful = blank | _recurring([plain[band] for band in bands])
    masks = doubtful.repeat(8, axis=1)[:, : plain.shape[1]]
    risked = gained = 0
    for band, mask in zip(bands, masks, strict=True):
        squares = np.atleast_3d((restored[band].astype(np.int32) - plain[band]) ** 2).sum(axis=0)
        risked, gained = risked + squares[mask].sum(), gained + squares[~mask].sum()
    if risked <= DOUBTFUL_SHARE * gained:
        return
    share = np.sqrt(DOUBTFUL_SHARE * gained / risked)
    for band, mask in zip(bands, masks, strict=True):
        before = plain[band][:, mask].astype(np.float32)
        restored[band][:, mask] = before + np.trunc(share * (restored[band][:, mask] - before))


def _recurring(bands: list[Pixels]) -> Mask:
    """The tiles whose very pixels occur three times or more."""
    lefts = range(0, bands[0].shape[1], 8)
    sums = np.array([[crc32(band[:, x : x + 8].tobytes()) for x in lefts] for band in bands])
    _, kinds, counts = np.unique(sums.ravel(), return_inverse=True, return_counts=True)
    return np.asarray(counts[kinds].reshape(sums.shape) >= 3)
