"""Compact mode's constants, its lookup table, and the tables that were fitted to pictures."""

from typing import Any

import numpy as np

from dstr_reference.compact import contexts, quantizer, transform
from dstr_reference.compact.fitted import fit_name, fitted
from dstr_reference.compact.tiles import LEFT_SCAN, SCAN, TOP_SCAN
from dstr_reference.compact.tunings import TUNINGS, WHOLE, Tuning
from dstr_tools.tables import Group, Table

_LOOKUP = (
    "compact.LOOKUP, then each plane's places. After four zeros, each place of the zig-zag has: "
    "its position, 8·v + u; its weight, in Q5; the inverse of that in Q7, or 128 on a DSTr edge; "
    "and its first context for whether its level is 0. DSTr adds the scans of row -1 and of "
    "column -1, and the inverses for edges 1 to 7."
)
_TUNING = (
    "For luma, then chroma: where LOOKUP has its places; the weight of (0, 0); the two side "
    "shares; the corner's pull, in 16ths of a step; then in hundredths of a step the rounding, the "
    "lone and the edge rounding, the strong and the weak last coefficient, and the masking."
)


def compute() -> list[Group]:
    *offsets, shared = _lookup()
    groups = [Group("compact", [*_constants(), *offsets, shared], on_device=False)]
    for (name, perceptual), planes in TUNINGS.items():
        priors, steps = (fitted(name, perceptual)[part] for part in ("priors", "steps"))
        luma, chroma = (_places(tuning, name == "dstr") for tuning in planes)
        lookup = shared.integers() + (luma if luma == chroma else luma + chroma)
        starts = len(shared.integers()), len(lookup) - len(chroma)
        numbers = list(map(_numbers, planes, starts))
        tables = [
            Table("PRIORS", "uint8", priors, "Each context's chance of a 0 in Q8: luma, chroma."),
            Table("STEPS", "uint16", steps, "The step for qualities 1 to 100, in Q6."),
            Table("LOOKUP", "uint8", lookup, _LOOKUP),
            Table("TUNING", "uint16", numbers, _TUNING),
        ]
        groups.append(Group(f"compact_{fit_name(name, perceptual)}", tables))
    return groups


def _places(tuning: Tuning, is_sine: bool) -> list[int]:
    weights = tuning.weights.ravel().tolist()
    inverses = [round(128 * WHOLE / weight) for weight in weights]

    def place(position: int) -> list[int]:
        inverse = 128 if is_sine and position in TOP_SCAN + LEFT_SCAN else inverses[position]
        return [position, weights[position], inverse, contexts.significance_context(position, 0)]

    def scan(positions: list[int]) -> list[int]:
        return [0] * 4 + [byte for position in positions for byte in place(position)]

    return scan(SCAN) + (scan(TOP_SCAN) + scan(LEFT_SCAN) + inverses[1:8]) * is_sine


def _numbers(tuning: Tuning, places_at: int) -> list[float]:
    roundings = tuning.rounding, tuning.lone_rounding, tuning.edge_rounding
    in_steps = *roundings, tuning.strong, tuning.weak, tuning.masking
    whole = places_at, tuning.weights[0, 0], *tuning.side_shares, 16 * tuning.pull
    return [*whole, *(100 * share for share in in_steps)]


def _constants() -> list[Table]:
    eighths = np.arange(8) / 8
    masking = {
        "ACTIVE_PLACES": "How many coefficients make a tile's activity.",
        "MOST_DOUBLINGS": "Of that activity, for masking.",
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
        *(Table(name, "constant", getattr(quantizer, name), masking[name]) for name in masking),
        Table("GAP_PER_STEP", "constant", 1 / quantizer.GAP_COST, "The gap that a step pays for."),
        *(Table(name, "constant", getattr(contexts, name), layout[name]) for name in layout),
    ]


def _lookup() -> list[Table]:
    """Several small tables in one, since a board pays for each object and each argument."""
    counts = range(32)
    parts: dict[str, tuple[Any, str]] = {
        "MAGNITUDE": (
            [contexts.magnitude_contexts(position, 0) for position in range(64)],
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
