"""Golden streams, with the hashes of their pixels. Every decoder of the format must match them.

`python -m dstr_tools.verify.golden` adds those that the cases have gained, and changes no other.
"""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from dstr.core.header import VERSION
from dstr_tools.files.output import write_whole
from dstr_tools.verify.cases import on_host
from dstr_tools.verify.cases.catalogue import Case, section
from dstr_tools.verify.cases.jobs import Job, Trial
from dstr_tools.verify.report.faults import Fault

FILES = [Path(__file__).with_name(f"golden_v{n + 1}.jsonl") for n in range(VERSION)]


@dataclass(frozen=True)
class Golden:
    name: str
    job: Job
    sha256: str  # of the decoded frame

    def line(self) -> str:
        return json.dumps({"name": self.name, "sha256": self.sha256, "job": self.job.fields()})

    def trial(self) -> Trial:
        """Decode it on the host, and check the pixels."""
        trial = on_host.trial(self.name, self.job)
        if isinstance(trial.expected, str):
            raise Fault(f"{self.name}: {trial.expected}")
        found = hashlib.sha256(trial.expected[0]).hexdigest()
        if found != self.sha256:
            raise Fault(f"{self.name}: the pixels' SHA-256 is {found}, not {self.sha256}")
        return trial


def goldens(only: str = "", files: list[Path] | None = None) -> list[Golden]:
    lines = (line for file in files or FILES for line in file.read_text("utf-8").splitlines())
    entries = map(json.loads, lines)
    return [
        Golden(entry["name"], Job.from_fields(*entry["job"]), entry["sha256"])
        for entry in entries
        if only in entry["name"]
    ]


def _new(case: Case) -> Golden:
    # With parity, the last trial has lost a packet. Without, its pixels are no part of the format.
    decoded = case.trials()[-1 if {"parity", "fragments"} & set(case.words) else 1]
    assert isinstance(decoded.expected, list)
    return Golden(case.name, decoded.job, hashlib.sha256(decoded.expected[0]).hexdigest())


def update(
    discard_version: Annotated[
        int | None,
        typer.Option(help="Write every stream anew. Only for a format that is not yet released."),
    ] = None,
) -> None:
    """Add the golden streams that are missing."""
    if discard_version not in (None, VERSION):
        raise typer.BadParameter(f"only version {VERSION} is not yet released")
    kept = goldens(files=FILES[-1:]) if discard_version is None else []
    known = {golden.name for golden in goldens(files=FILES[:-1]) + kept}
    added = [_new(case) for case in section("options") if case.name not in known]
    write_whole(FILES[-1], "".join(golden.line() + "\n" for golden in kept + added))
    print(f"{FILES[-1]}: kept {len(kept)}, added {len(added)}")


if __name__ == "__main__":
    typer.run(update)
