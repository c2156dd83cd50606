"""The RAM that whole jobs take on a board, from figures measured on a 32-bit MicroPython."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

FOOTPRINTS = Path(__file__).with_name("footprints.json")


@dataclass(frozen=True)
class Footprint:
    job: str
    colour: bool
    features: list[str]
    heap: int  # the least at which it ends, with the kernels outside the heap
    kernels: list[str]  # those that it loads


def footprints() -> list[Footprint]:
    return [Footprint(**each) for each in json.loads(FOOTPRINTS.read_text("utf-8"))["jobs"]]


def ram_by_job(features: Collection[str], kernel_bytes: Mapping[str, int]) -> dict[str, list[int]]:
    """For each job that these features allow, the bytes in grey and in colour."""
    jobs: dict[str, list[int]] = {}
    for each in footprints():
        if set(each.features) <= set(features):
            code = sum(kernel_bytes.get(name, 0) for name in each.kernels)
            jobs.setdefault(each.job, [0, 0])[each.colour] = each.heap + code
    return jobs
