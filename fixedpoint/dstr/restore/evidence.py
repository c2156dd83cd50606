"""What the network is shown of a decoded picture, in use and in training alike.

Levels are counted in steps of the quantizer, so that one network serves every quality.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from dstr.core.compact.perceptual import plane_steps
from dstr.core.header import PERCEPTUAL, Header
from dstr.images.pixels import Pixels
from dstr.restore.patches import Floats, patch_matrix
from dstr.restore.smoothing import noise, noise_of_halved
from dstr.tables.colour import CB_Q16, CR_Q16, Y_Q16

Mask = NDArray[np.bool_]

UNIT = 16  # pixels a side of a chroma tile in 4:2:0; the network takes whole units
PLANES, TRAITS = 8, 8
GUESS = 3  # the first of the planes that hold the first guess
CALM = 0.15  # steps of mean detail, below which corrections shrink
HALVING_ERROR = 8  # levels: what halved chroma is off by at edges, however fine the step

TO_YCC = np.array([Y_Q16, CB_Q16, CR_Q16], np.float32).T / 2**16
TO_RGB = np.linalg.inv(TO_YCC)


class Evidence(NamedTuple):
    planes: Floats  # H × W × PLANES: detail and first guess of Y, Cb and Cr; clipping; activity
    spectra: Floats  # H/8 × W/8 × 64: near 1 for a luma coefficient that was sent, else near 0
    traits: Floats  # how the picture was coded
    scales: Floats  # H × W × 3: the levels of Y, Cb and Cr that a correction of 1 stands for

    def turned(self) -> "Evidence":
        """With rows for columns. The coder treats the two alike."""
        planes, spectra, scales = (
            x.swapaxes(0, 1) for x in (self.planes, self.spectra, self.scales)
        )
        across = np.arange(64).reshape(8, 8).T.ravel()
        return Evidence(planes, spectra[..., across], self.traits, scales)


def gather(pixels: Pixels, header: Header, lost: Mask) -> Evidence:
    """`pixels` is grey or RGB, in whole units. `lost` has a cell for each luma tile."""
    step, is_halved = usual_step(header), header.colour == "4:2:0"
    ycc = to_planes(pixels)
    luma, channels = ycc[0], len(ycc)
    chroma_unit = step / 2 + HALVING_ERROR * is_halved
    units = np.array([step, chroma_unit, chroma_unit], np.float32)[:, None, None]

    # Corrections shrink with the activity around them, so that a flat field stays as it is.
    detail = (ycc - local_mean(ycc)) / units[:channels]
    activity = local_mean(np.abs(detail).sum(axis=0))
    share = np.sqrt(activity / (activity + CALM)) + lost.repeat(8, axis=0).repeat(8, axis=1)
    gain = 1 / (share + 0.02)

    planes = np.zeros((PLANES, *luma.shape), np.float32)
    planes[:channels] = 2 * np.arcsinh(detail * gain)  # or edges would swamp all else
    for n, plane in enumerate(ycc):
        guess = noise_of_halved if n and is_halved else noise
        planes[GUESS + n] = guess(plane, _steps(header, n)) * gain * (8 / units[n])
    planes[6] = (1 - 4 * (255 - luma) / step).clip(0) - (1 - 4 * luma / step).clip(0)
    planes[7] = 2 * share - 1

    patches = sliding_window_view(np.pad(luma, (1, 0), mode="edge"), (9, 9))[::8, ::8]
    patches = (patches - patches[..., :1, :1]).reshape(*lost.shape, 81)
    spectra = np.tanh(np.abs(patches @ _analysis(header.transform)) / _steps(header, 0))
    spectra[..., 0] = 4 * lost
    scales = share * units / 8
    return Evidence(planes.transpose(1, 2, 0), spectra, _traits(header), scales.transpose(1, 2, 0))


def to_planes(pixels: Pixels) -> Floats:
    """Y alone, or Y, Cb and Cr."""
    planes = np.tensordot(TO_YCC, pixels, (0, 2)) if pixels.ndim == 3 else pixels[None]
    return planes.astype(np.float32)


def usual_step(header: Header) -> float:
    """Luma's, at the low frequencies. It is the header's, unless steps are weighted for the eye."""
    return float(_steps(header, 0).reshape(8, 8)[1:3, 1:3].mean())


def _steps(header: Header, plane: int) -> Floats:
    return np.array(plane_steps(header, plane), np.float32) / np.float32(64)


def _traits(header: Header) -> Floats:
    is_sine, for_eye = header.transform == "dstr", bool(header.features & PERCEPTUAL)
    coarseness = np.log(usual_step(header) / 24)
    codings = [not is_sine, is_sine, for_eye and not is_sine, for_eye and is_sine]
    colours = [header.colour == "4:2:0", header.colour == "4:4:4"]
    return np.array([*codings, *colours, coarseness, min(coarseness + 1, 0)], np.float32)


def local_mean(planes: Floats) -> Floats:
    """Over 8×8 pixels: three doublings each way."""
    total = np.pad(planes, [(0, 0)] * (planes.ndim - 2) + [(4, 3)] * 2, mode="edge")
    for reach in 1, 2, 4:
        total = total[..., reach:, :] + total[..., :-reach, :]
        total = total[..., reach:] + total[..., :-reach]
    return total / np.float32(64)


@cache
def _analysis(transform: str) -> Floats:
    """From a patch's 81 pixels to its own tile's 64 coefficients."""
    return np.ascontiguousarray(np.linalg.pinv(patch_matrix(transform), 1e-2)[:, :64], np.float32)
