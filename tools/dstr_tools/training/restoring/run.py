"""The training loop, its checkpoints, and the file of weights that it ends with."""

import io
from copy import deepcopy
from functools import cached_property

import numpy as np
import torch
from PIL import Image

from dstr_tools.training.restoring.examples import POOL, Examples
from dstr_tools.training.restoring.loss import loss
from dstr_tools.training.restoring.model import Model
from dstr_tools.training.restoring.optimiser import Optimiser

WARM_UP = 60  # steps
COOLING = 0.7  # the last share of the steps, over which the learning rates fall to nothing
AVERAGED = 200  # steps; the weights that are kept are a running mean over about so many


class Run:
    def __init__(self, photographs: list[Image.Image], steps: int) -> None:
        torch.manual_seed(0)
        self.photographs, self.steps, self.done = photographs, steps, 0
        self.model = Model().to(memory_format=torch.channels_last)
        self.mean = deepcopy(self.model)
        self.optimiser = Optimiser(self.model)

    def resume(self, checkpoint: bytes) -> None:
        state = torch.load(io.BytesIO(checkpoint), weights_only=True)
        self.model.load_state_dict(state["model"])
        self.mean.load_state_dict(state["mean"])
        self.optimiser.adam.load_state_dict(state["adam"])
        self.done, self.optimiser.momenta = state["done"], state["momenta"]

    @cached_property
    def examples(self) -> Examples:
        """Seeded by the steps done, so that a run that goes on sees new pictures."""
        return Examples(self.photographs, np.random.default_rng(self.done), min(POOL, self.steps))

    def step(self) -> float:
        """Learn from one batch, and give its loss."""
        batch = self.examples.batch()
        cost = loss(self.model(batch.planes, batch.spectra, batch.traits), batch)
        self.model.zero_grad()
        torch.autograd.backward(cost)
        torch.nn.utils.clip_grad_norm_(self.model.parameters(), 0.5, error_if_nonfinite=True)
        left = 1 - self.done / self.steps
        self.done += 1
        self.optimiser.step(min(self.done / WARM_UP, left / COOLING, 1))
        for mean, weight in zip(self.mean.parameters(), self.model.parameters(), strict=True):
            mean.data.lerp_(weight.data, max(1 / AVERAGED, 1 / self.done))
        return float(cost.item())

    def checkpoint(self) -> bytes:
        state = {
            "done": self.done,
            "model": self.model.state_dict(),
            "mean": self.mean.state_dict(),
            "momenta": self.optimiser.momenta,
            "adam": self.optimiser.adam.state_dict(),
        }
        file = io.BytesIO()
        torch.save(state, file)
        return file.getvalue()

    def weights(self) -> bytes:
        """As `dstr.restore.network` reads them."""
        arrays = {name: value.half().numpy() for name, value in self.mean.state_dict().items()}
        file = io.BytesIO()
        np.savez_compressed(file, **arrays)
        return file.getvalue()
