"""The range coder's chances as a stream starts."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.runtime import uint16s
from dstr.tables.subband import CHANCES

if TYPE_CHECKING:
    from dstr.runtime import Uint16s


def fresh_model() -> Uint16s:
    model = uint16s(len(CHANCES) // 2)
    for n in range(len(model)):
        model[n] = CHANCES[2 * n] | CHANCES[2 * n + 1] << 8
    return model
