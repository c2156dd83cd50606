"""Compact mode's constants, its lookup table, and the tables that were fitted to pictures."""

from typing import Any

import numpy as np

from dstr_reference.compact import contexts, quantizer, transform
from dstr_reference.compact.fitted import fitted
from dstr_reference.compact.tiles import LEFT_SCAN, SCAN, TOP_SCAN
from dstr_tools.tables import Group, Table

POSITIONS = range(64)


def compute() -> list[Group]:
    groups = [Group("compact", [*_constants(), *_lookup()])]
    for name in "dstr", "dct":
        priors, steps = fitted(name)["priors"], fitted(name)["steps"]
        tables = [
            Table("PRIORS", "uint8", priors, "Each context's chance of a 0 in Q8: luma, chroma."),
            Table("STEPS", "uint16", steps, "The step for qualities 1 to 100, in Q6."),
        ]
        groups.append(Group(f"compact_{name}", tables))
    return groups


def _constants() -> list[Table]:
    eighths = np.arange(8) / 8
    q18 = {
        "ROUNDING": "Added to a coefficient, in steps, before rounding down.",
        "LONE_ROUNDING": "The same where its five neighbours are 0.",
        "EDGE_ROUNDING": "The same on a DSTr edge.",
        "STRONG": "A last coefficient of this many steps is always sent.",
        "WEAK": "A last coefficient pays for its gap with what it has above this.",
    }
    layout = {
        "RATE": "A chance moves by 2 to the minus this.",
        "ORDER_LIMIT": "The longest unary code for the order of a scan's length.",
        "MAGNITUDE_LIMIT": "The longest unary code for a level's size less 1.",
        "MISS_LIMIT": "The longest unary code for the order of level (0, 0) less its guess.",
        "ESCAPE_LIMIT": "The most zeros that start a gamma code.",
        "MEAN_LIMIT": "Level (0, 0) and its guess are held within this of 0.",
        "SECOND_BIT": "The first context for the second bit of a scan's length.",
        "MISS": "The first context for level (0, 0).",
        "FIRST_MISS": "The same for a tile with no known neighbour.",
        "CONTEXTS": "The contexts in a model.",
    }
    return [
        Table("SINE_Q10", "constant", np.sin(np.pi * eighths[:5]) * 2**9, "sin(πk / 8) / 2."),
        Table("COSINE_Q13", "constant", np.cos(np.pi * eighths / 2) * 2**12, "cos(πk / 16) / 2."),
        *(Table(f"{n}_Q18", "constant", getattr(quantizer, n) * 2**18, q18[n]) for n in q18),
        Table("GAP_PER_STEP", "constant", 1 / quantizer.GAP_COST, "The gap that a step pays for."),
        *(Table(name, "constant", getattr(contexts, name), layout[name]) for name in layout),
    ]


def _lookup() -> list[Table]:
    """Several small tables in one, since a board pays for each object and each argument."""
    counts = range(32)
    parts: dict[str, tuple[Any, str]] = {
        "SCAN": (SCAN, "the positions of a tile in zig-zag order, each 8·v + u"),
        "TOP_SCAN": (TOP_SCAN, "those of a tile in row -1"),
        "LEFT_SCAN": (LEFT_SCAN, "those of a tile in column -1"),
        "SIGNIFICANCE": (
            [contexts.significance_context(position, 0) for position in POSITIONS],
            "each position's first context for whether its level is 0",
        ),
        "MAGNITUDE": (
            [contexts.magnitude_contexts(position, 0) for position in POSITIONS],
            "each position's first context for its level's size",
        ),
        "HEAT_CLASS": (
            [2 * contexts.heat_class(heat) for heat in range(21)],
            "what heats 0 to 20 add to that context",
        ),
        "ACTIVITY": (
            [6 * contexts.activity_class(count) for count in counts],
            "the first context for a scan's order, by the neighbours' count of levels, 0 to 31",
        ),
        "EDGE_SCALE": (128 / quantizer.EDGE_STEPS, "the step over edge steps 1 to 7, in Q7"),
        "REACH": (
            128 * transform.edge_reach().T.ravel(),
            "the share of edge frequency k in frequency l across it, at 7(k - 1) + l - 1, in Q7",
        ),
    }
    starts = np.cumsum([0, *(len(values) for values, _ in parts.values())])
    offsets = [
        Table(f"{name}_AT", "constant", start, f"Where LOOKUP has {meaning}.")
        for (name, (_, meaning)), start in zip(parts.items(), starts, strict=False)
    ]
    joined = np.concatenate([values for values, _ in parts.values()])
    return [*offsets, Table("LOOKUP", "uint8", joined, "Small tables, end to end.")]
