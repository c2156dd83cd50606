"""Spend the rest of a budget where the size leaps from one step to the next.

That happens when many tiles are alike. The first tiles then choose their levels as if the step
were a hair finer. The header's step stays, so a decoder sees nothing unusual.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.walk import FINEST
from dstr.kernels.checksum import CRC_BYTES
from dstr.kernels.compact.state import MEAN_STEP_Q6, SCALE_CELLS, SCALES, STEP_Q6, STOP
from dstr.kernels.range_coder import finish_encoding

if TYPE_CHECKING:
    from dstr.core.compact.encoder import TileEncoder
    from dstr.runtime import Table


def top_up(encoder: TileEncoder, pixels: Table, out: bytearray, start: int, size: int) -> int:
    """`size` is that of the pass at `encoder.step`. Returns the size of the pass left in `out`."""
    step, budget, work = encoder.step, encoder.budget, encoder.work

    def write(finer: int, tiles: int) -> int:
        encoder.start(step)
        own = work[SCALES : SCALES + 2 * SCALE_CELLS]
        encoder.start(finer)
        for cell in STEP_Q6, MEAN_STEP_Q6, STEP_Q6 + SCALE_CELLS, MEAN_STEP_Q6 + SCALE_CELLS:
            work[SCALES + cell] = own[cell]
        encoder.open(start)
        for stop in tiles, encoder.total:
            work[STOP] = stop
            encoder.run(pixels, out, budget)
            work[SCALES : SCALES + 2 * SCALE_CELLS] = own
        return finish_encoding(work, out) + CRC_BYTES

    best = step, 0
    hair = 1
    # A wider hair would enlarge the greatest coefficients by a good part of a step.
    while hair <= 1 + min(step * step // 200_000, step >> 4) and step - hair >= FINEST:
        fits, too_many, tiles = 0, encoder.total + 1, encoder.total
        while too_many - fits > 1 and size * 100 < budget * 97:
            tried = write(step - hair, tiles)
            if tried > budget:
                too_many = tiles
            else:
                fits = tiles
                if tried > size:
                    best, size = (step - hair, tiles), tried
            tiles = (fits + too_many) // 2
        hair *= 4
    return write(*best)
