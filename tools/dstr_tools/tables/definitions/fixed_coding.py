"""Fixed mode's quantizers, allocation rules and scans."""

import numpy as np

from dstr_reference.fixed.allocation import ZONAL_MAPS, costs, quality_level, zonal_coding
from dstr_reference.fixed.quantizers import MOST_BITS, levels
from dstr_reference.fixed.settings import BLOCKS, QUANTIZERS, Settings
from dstr_reference.transforms import zigzag
from dstr_tools.tables import Group, Table


def compute() -> list[Group]:
    coding = [
        *(
            Table(f"ZIGZAG_{block}", "uint8", zigzag(block), "The scan, as row · block + column.")
            for block in BLOCKS
        ),
        Table(
            "COSTS",
            "uint8",
            [costs(rule) for rule in (*QUANTIZERS, "log-variance", "linear")],
            "-8·log2 of the fall in error with each of 8 bits: for the Laplace, Gauss and "
            "uniform quantizers, the log-variance rule, and the DC.",
        ),
        Table(
            "QUALITY_LEVELS",
            "uint8",
            [quality_level(quality, Settings()) for quality in range(1, 101)],
            "The level for quality 1 to 100, with the default settings.",
        ),
    ]
    zonal = [
        Table(
            name.upper().replace("-", "_"),
            "uint8",
            zonal_coding(name).bits,
            "The bits of each coefficient, in zig-zag order.",
        )
        for name in ZONAL_MAPS
    ]
    return [Group("fixed_coding", coding), Group("fixed_zonal", zonal), *map(_levels, QUANTIZERS)]


def _levels(quantizer: str) -> Group:
    mantissas = 2 ** (np.arange(16) / 16)
    values = np.hstack([mantissas, *(levels(quantizer, bits) for bits in range(1, MOST_BITS + 1))])
    meaning = (
        "2^(n/16) for n = 0 to 15; then the positive levels for unit variance and 1 to 8 bits. "
        "Thresholds lie midway."
    )
    return Group(f"fixed_{quantizer}", [Table("LEVELS_Q12", "uint16", values * 2**12, meaning)])
