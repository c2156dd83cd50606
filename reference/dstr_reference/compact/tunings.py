"""How each plane is quantized: for the least squared error, or with `perceptual` for the eye.

The perceptual numbers were searched for on the training pictures, by SSIMULACRA 2, and moderated
where Butteraugli disagreed. Each weight has an inverse in 128ths that is within 0.4%, so an
integer encoder needs only a byte for it.
"""

from dataclasses import dataclass

import numpy as np

from dstr_reference.arrays import IntArray
from dstr_reference.compact.tiles import M
from dstr_reference.container import PERCEPTUAL, Header

WHOLE = 32  # weights are in 32nds of the plane's step


@dataclass(frozen=True)
class Tuning:
    """The weights and the shares are part of the format. The rest, in steps, is the encoder's."""

    weights: IntArray
    # How many half levels of the mean a level of the DCT's frequencies 1 and 2 moves a tile's side.
    side_shares: tuple[int, int] = (3, 3)
    # What is added before rounding down. A level among zeros costs more bits, so it gets less.
    rounding: float = 0.42
    lone_rounding: float = 0.28
    edge_rounding: float = 0.35
    # A last coefficient under `strong` is kept if it reaches `weak` + GAP_COST · the gap before it.
    strong: float = 0.92
    weak: float = 0.64
    masking: float = 0  # what each doubling of a tile's activity takes off its coefficients
    pull: float = 0  # how far a DSTr corner of luma may move towards its neighbours


def _flat(mean: int, edges: range | int = WHOLE) -> IntArray:
    weights = np.full((M, M), WHOLE)
    weights[0, 1:] = weights[1:, 0] = edges
    weights[0, 0] = mean
    return weights


def _table(rows: str) -> IntArray:
    return np.array(rows.split(), np.int64).reshape(M, M)


_DCT_LUMA = _table("""
     21  32  57  72  82  91 100 105
     32  44  63  79  91 100 111 114
     57  63  76  89 100 114 124 124
     72  79  89 100 114 124 124 124
     82  91 100 114 124 124 124 124
     91 100 114 124 124 124 124 124
    100 111 124 124 124 124 124 124
    105 114 124 124 124 124 124 124
""")
_DCT_CHROMA = _table("""
     31  46  73  87  95 100 105 105
     46  61  82  93 105 111 114 114
     73  82  91 105 114 124 124 124
     87  93 105 117 124 124 124 124
     95 105 114 124 124 124 124 124
    100 111 124 124 124 124 124 124
    105 114 124 124 124 124 124 124
    105 114 124 124 124 124 124 124
""")
_DSTR_LUMA = _table("""
      5  36  45  61  65  76  89 100
     36  32  41  52  63  76  89 105
     45  41  50  57  67  82  95 114
     61  52  57  67  76  91 105 124
     65  63  67  76  89 100 117 124
     76  76  82  91 100 117 124 124
     89  89  95 105 117 124 124 124
    100 105 114 124 124 124 124 124
""")
_DSTR_CHROMA = _table("""
      7  43  61  79  82  93 100 111
     43  44  57  73  87  95 108 124
     61  57  72  82  91 105 114 124
     79  73  82  89 100 111 124 124
     82  87  91 100 111 124 124 124
     93  95 105 111 124 124 124 124
    100 108 114 124 124 124 124 124
    111 124 124 124 124 124 124 124
""")

# Luma's, then chroma's, by transform and by whether they are perceptual.
TUNINGS = {
    ("dstr", False): (
        Tuning(_flat(6, range(26, 33)), pull=5 / 16),
        Tuning(_flat(4, range(26, 33))),  # coarse chroma corners show as blotches
    ),
    ("dct", False): (Tuning(_flat(26)), Tuning(_flat(26))),
    ("dstr", True): (
        Tuning(_DSTR_LUMA, (3, 3), 0.56, 0.43, 0.39, 0.67, 0.37, masking=0.03, pull=11 / 16),
        Tuning(_DSTR_CHROMA, (3, 3), 0.44, 0.31, 0.34, 0.79, 0.49),
    ),
    ("dct", True): (
        Tuning(_DCT_LUMA, (5, 7), 0.55, 0.45, strong=0.65, weak=0.40, masking=0.03),
        Tuning(_DCT_CHROMA, (5, 7), 0.44, 0.34, strong=0.76, weak=0.51),
    ),
}


def is_perceptual(header: Header) -> bool:
    return bool(header.features & PERCEPTUAL)


def tuning_of(header: Header, plane: int) -> Tuning:
    return TUNINGS[header.transform, is_perceptual(header)][plane > 0]
