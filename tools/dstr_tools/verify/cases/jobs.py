"""A job is one call of the codec, as data, so that any target can be given it."""

import json
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self, TypeAlias

from dstr_tools.verify.report.faults import first_difference

RUNNER = Path(__file__).with_name("board") / "jobs.py"

Outcome: TypeAlias = list[bytes] | str  # the buffers that a job gave, or its error


@dataclass(frozen=True)
class Job:
    call: str  # a function of board/jobs.py
    inputs: list[bytes]
    options: dict[str, Any]

    def fields(self) -> list[Any]:
        """As JSON holds it."""
        return [self.call, [b64encode(each).decode() for each in self.inputs], self.options]

    @classmethod
    def from_fields(cls, call: str, inputs: list[str], options: dict[str, Any]) -> Self:
        return cls(call, [b64decode(each) for each in inputs], options)

    def line(self) -> str:
        """As board/jobs.py takes it."""
        call, inputs, options = self.fields()
        return "\t".join([call, json.dumps(options), *inputs])


@dataclass(frozen=True)
class Trial:
    """A job, what it is called in a report, and what the host made of it."""

    name: str
    job: Job
    expected: Outcome

    def difference(self, found: Outcome) -> str:
        """Empty if `found` is as expected. Errors need only be of one class."""
        expected = self.expected
        if isinstance(found, str):
            alike = isinstance(expected, str) and found.split(":")[0] == expected.split(":")[0]
            return "" if alike else found
        if isinstance(expected, str):
            return f"it passes what the host refuses with {expected}"
        for number, (one, other) in enumerate(zip(found, expected, strict=False)):
            if one != other:
                unit = f"packet {number}, byte" if self.job.call == "encode_packets" else "byte"
                return first_difference(one, other, unit)
        return "" if found == expected else f"it gives {len(found)} packets, not {len(expected)}"


@dataclass(frozen=True)
class Target:
    """Somewhere that `udstr` runs."""

    name: str
    run: Callable[[Sequence[Job]], Iterator[Outcome]]


def is_a_kernels_fault(outcome: Outcome) -> bool:
    return isinstance(outcome, str) and outcome.startswith("kernel ")


def parse_outcome(line: str) -> Outcome:
    error, *buffers = line.split("\t")
    return str(json.loads(error)) if error.strip() else [b64decode(each) for each in buffers]
