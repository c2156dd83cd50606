"""What training lowers: each patch's root mean square error, in steps."""

import torch
from torch import Tensor

from dstr.restore.caution import FULL_TRUST
from dstr.restore.evidence import TO_RGB
from dstr_tools.training.restoring.examples import Batch

# What it costs to make a patch worse, over what it pays to make it better. A photograph's patches
# make up for each other; a drawing's are all alike.
HARM, HARM_IF_FRAGILE = 0.3, 3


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
        batch.step.clamp(min=FULL_TRUST) ** 2 + 5 * batch.usual_error
    ).sqrt()
    harm = torch.where(batch.is_fragile > 0, HARM_IF_FRAGILE, HARM)
    return 20 * (excess + harm * excess.relu()).mean()
