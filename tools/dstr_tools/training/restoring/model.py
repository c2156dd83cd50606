"""The network of `dstr.restore.network` in PyTorch, under the same names."""

import torch
from torch import Tensor, nn
from torch.nn.functional import pixel_shuffle, pixel_unshuffle

from dstr.restore.evidence import GUESS, PLANES, TRAITS, UNIT
from dstr.restore.smoothing import COSINES

FINE, MIDDLE, COARSE = 32, 64, 96  # channels at a half, a quarter and an eighth of the size


class Block(nn.Module):  # type: ignore[misc]
    def __init__(self, channels: int) -> None:
        super().__init__()
        self.first = nn.Conv2d(channels, channels, 3, padding=1, bias=False)
        self.traits = nn.Linear(TRAITS, channels)
        self.second = nn.Conv2d(channels, channels, 3, padding=1, bias=False)
        nn.init.kaiming_normal_(self.first.weight)
        nn.init.zeros_(self.traits.weight)
        nn.init.zeros_(self.traits.bias)

    def forward(self, x: Tensor, traits: Tensor) -> Tensor:
        hidden = self.first(x).add_(self.traits(traits)[..., None, None]).relu_()
        change: Tensor = self.second(hidden)
        return change.add_(x)


class Model(nn.Module):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.stem = nn.Conv2d(4 * PLANES, FINE, 3, padding=1, bias=False)
        self.places = nn.Parameter(torch.zeros(TRAITS, FINE, UNIT // 2, UNIT // 2))
        self.to_middle = nn.Conv2d(FINE, MIDDLE, 2, stride=2, bias=False)
        self.to_coarse = nn.Conv2d(MIDDLE, COARSE, 2, stride=2, bias=False)
        self.spectra = nn.Conv2d(64, COARSE, 1, bias=False)
        self.from_coarse = nn.Conv2d(COARSE, 4 * MIDDLE, 1, bias=False)
        self.from_middle = nn.Conv2d(MIDDLE, 4 * FINE, 1, bias=False)
        self.blocks = nn.ModuleList(map(Block, (FINE, MIDDLE, COARSE, MIDDLE, MIDDLE, FINE)))
        self.head = nn.Conv2d(FINE, 4 * 6, 3, padding=1, bias=False)
        self.doubt = nn.Parameter(torch.zeros(TRAITS, 64))
        nn.init.zeros_(self.head.weight)  # training starts from the first guess

    def forward(self, planes: Tensor, spectra: Tensor, traits: Tensor) -> Tensor:
        """Corrections to Y, Cb and Cr. Pictures are batch × channel × row × column."""
        units = planes.shape[2] // UNIT, planes.shape[3] // UNIT
        places = torch.tensordot(traits, self.places, 1).tile(units)
        x = pixel_unshuffle(planes, 2).contiguous(memory_format=torch.channels_last)
        fine = self.blocks[0](self.stem(x).add_(places), traits)
        middle = self.blocks[1](self.to_middle(fine), traits)
        coarse = self.blocks[2](self.to_coarse(middle) + self.spectra(spectra), traits)
        middle = self.blocks[3](middle + pixel_shuffle(self.from_coarse(coarse), 2), traits)
        middle = self.blocks[4](middle, traits)
        fine = self.blocks[5](fine + pixel_shuffle(self.from_middle(middle), 2), traits)
        answer, trust = pixel_shuffle(self.head(fine).contiguous(), 2).chunk(2, 1)
        luma, chroma = (answer + (1 + trust) * planes[:, GUESS : GUESS + 3]).split([1, 2], 1)

        basis = torch.tensor(COSINES)
        doubted = torch.einsum("kp,bphw->bkhw", basis, pixel_unshuffle(luma, 8))
        doubted = doubted * spectra * (traits @ self.doubt)[..., None, None]
        luma = luma + pixel_shuffle(torch.einsum("kp,bkhw->bphw", basis, doubted), 8)
        return torch.cat([luma, chroma], 1)
