"""Muon for the inner convolutions, and Adam for the rest.

Muon (Jordan and others, 2024) steps along the orthogonal matrix nearest to the momentum. PyTorch's
own takes no convolutions, and works in bfloat16, which most processors only emulate.
"""

import torch
from torch import Tensor

from dstr_tools.training.restoring.model import Model

MUON_RATE, ADAM_RATE = 0.012, 0.002
MOMENTUM, DECAY = 0.92, 0.02
QUINTIC = 3.4445, -4.7750, 2.0315  # iterated, it takes every singular value to about 1


class Optimiser:
    def __init__(self, model: Model) -> None:
        named = dict(model.named_parameters())
        inner = [n for n, p in named.items() if p.ndim == 4 and n not in ("places", "head.weight")]
        self.inner = [named.pop(name) for name in inner]
        self.momenta = [torch.zeros_like(weight) for weight in self.inner]
        head = named.pop("head.weight")
        groups = [{"params": list(named.values()), "share": 1}, {"params": [head], "share": 0.25}]
        self.adam = torch.optim.Adam(groups, betas=(0.9, 0.99), fused=True)

    @torch.no_grad()  # type: ignore[untyped-decorator]
    def step(self, pace: float) -> None:
        """`pace` is the share of the full learning rates."""
        for group in self.adam.param_groups:
            group["lr"] = pace * ADAM_RATE * group["share"]
        self.adam.step()
        for weight, momentum in zip(self.inner, self.momenta, strict=True):
            assert weight.grad is not None
            momentum.lerp_(weight.grad, 1 - MOMENTUM)
            direction = _orthogonal(weight.grad.lerp(momentum, MOMENTUM).flatten(1))
            weight.mul_(1 - pace * MUON_RATE * DECAY)
            weight.sub_(direction.reshape(weight.shape), alpha=pace * MUON_RATE)


def _orthogonal(matrix: Tensor) -> Tensor:
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    # Each round multiplies by a polynomial in the Gram matrix, so only that small square is kept.
    matrix = matrix / (matrix.norm() + 1e-12)
    gram, identity = matrix @ matrix.T, torch.eye(len(matrix))
    product = identity
    for _ in range(5):
        factor = QUINTIC[0] * identity + QUINTIC[1] * gram + QUINTIC[2] * gram @ gram
        product, gram = factor @ product, factor @ gram @ factor
    return product @ matrix
