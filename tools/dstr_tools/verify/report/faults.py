"""What a check raises, and how it says where two results part."""

from collections.abc import Sequence


class Fault(Exception):
    """A kernel broke a rule of its language, or two results that must agree do not."""


class NotRun(Exception):
    """A check needs what this machine lacks."""


def first_difference(found: Sequence[int], expected: Sequence[int], unit: str) -> str:
    """For two sequences that differ: "byte 7 is 3, not 4"."""
    for at, (one, other) in enumerate(zip(found, expected, strict=False)):
        if one != other:
            return f"{unit} {at} is {one}, not {other}"
    return f"it has {len(found)} {unit}s, not {len(expected)}"
