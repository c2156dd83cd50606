"""How much an error shows: SSIMULACRA 2's weightier terms, in a form that has a gradient.

It compares each picture with its own source, so nothing is gained by inventing detail.
"""

from functools import cache

import torch
from torch import Tensor
from torch.nn.functional import avg_pool2d

# From linear RGB to the three cones, and from their cube roots to red-green, lightness and blue.
CONES = torch.tensor([[0.3, 0.622, 0.078], [0.23, 0.692, 0.078], [0.2434, 0.2048, 0.5518]])
OPPONENTS = torch.tensor([[7.0, -7.0, 0.0], [0.5, 0.5, 0.0], [-0.5, -0.5, 1.0]])
DARKNESS, LEAST_VARIANCE, BLUR = 0.0038, 0.0009, 1.5

# For each halving of the size, and each channel: the weights of the dissimilarity's mean and of
# its 4-norm, which stresses the worst places.
MEAN_WEIGHTS = torch.tensor([[0, 0, 0], [0, 0, 0], [0, 225, 0], [0, 176, 9], [0, 0, 0]])
WORST_WEIGHTS = torch.tensor([[0, 7.5, 0], [1, 6.7, 0], [2, 19, 0], [2, 24, 95], [0, 35, 0]])
BLURRING_WEIGHT = 17  # of the 4-norm of lightness detail that is lost at full size


def visible_error(source: Tensor, decoded: Tensor) -> Tensor:
    """For each RGB picture of a batch: about 2 where the score is 75, and 6 where it is 50."""
    linear = ((torch.stack([source, decoded]).clamp(min=0) / 255 + 0.055) / 1.055) ** 2.4
    cones = torch.einsum("kc,pbchw->pbkhw", CONES, linear).flatten(0, 1) + DARKNESS
    total = torch.zeros(len(source))
    for scale, (mean, worst) in enumerate(zip(MEAN_WEIGHTS, WORST_WEIGHTS, strict=True)):
        used = mean + worst > 0
        true, seen = torch.einsum("kc,bchw->bkhw", OPPONENTS[used], cones ** (1 / 3)).chunk(2)
        spread = _variance(true) + _variance(seen) + LEAST_VARIANCE
        unlike = _variance(seen - true) / spread + _blurred(seen - true) ** 2
        total = total + unlike.mean((2, 3)) @ mean[used].float() + _worst(unlike) @ worst[used]
        if not scale:
            lost = (true - _blurred(true)).abs() - (seen - _blurred(seen)).abs()
            total = total + BLURRING_WEIGHT * _worst(lost.relu())[:, 0]
        cones = avg_pool2d(cones, 2)
    return total


def _worst(errors: Tensor) -> Tensor:
    return (errors.square().square().mean((2, 3)) + 1e-14) ** 0.25


def _variance(planes: Tensor) -> Tensor:
    return _blurred(planes.square()) - _blurred(planes).square()


def _blurred(planes: Tensor) -> Tensor:
    return _bell(planes.shape[2]) @ planes @ _bell(planes.shape[3]).T


@cache
def _bell(size: int) -> Tensor:
    distance = torch.arange(size)[:, None] - torch.arange(size)
    weights = torch.exp(-((distance / BLUR) ** 2) / 2) * (distance.abs() < 4 * BLUR)
    return weights / weights.sum(1, keepdim=True)
