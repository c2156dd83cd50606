"""What training lowers: each patch's root mean square error, in steps."""

import torch
from torch import Tensor

from dstr.restore.evidence import TO_RGB
from dstr_tools.training.restoring.examples import Batch

HARM = 2  # how much more it costs to make a patch worse than it pays to make it better


def loss(corrections: Tensor, batch: Batch) -> Tensor:
    """Below 0 where the filter beats plain decoding."""
    change = torch.einsum("bchw,cd->bdhw", corrections * batch.scales, torch.tensor(TO_RGB))
    restored = batch.decoded + change
    restored = restored + (restored.clamp(0, 255) - restored).detach() * (batch.source % 255 == 0)

    def error(pixels: Tensor) -> Tensor:
        # With the root, a picture that is all but exact pulls as hard as any other, and no harder.
        squares = (pixels - batch.source).square().mean((1, 2, 3))
        return (squares + batch.usual_error + 0.01).sqrt()

    excess = (error(restored) - error(batch.decoded)) / (
        batch.step**2 + 5 * batch.usual_error
    ).sqrt()
    return 20 * (excess + HARM * excess.relu()).mean()
