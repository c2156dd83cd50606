"""Golden streams, with the hashes of their pixels. Every decoder of the format must match them.

`python -m dstr_tools.verify.golden` adds those that cases.txt has gained, and changes no other.
"""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from dstr.core.header import VERSION
from dstr_tools.output import write_whole
from dstr_tools.verify import on_host
from dstr_tools.verify.cases import Case, section
from dstr_tools.verify.faults import Fault
from dstr_tools.verify.jobs import Job, Trial

FILE = Path(__file__).with_name(f"golden_v{VERSION}.jsonl")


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


def goldens(only: str = "") -> list[Golden]:
    entries = map(json.loads, FILE.read_text("utf-8").splitlines())
    return [
        Golden(entry["name"], Job.from_fields(*entry["job"]), entry["sha256"])
        for entry in entries
        if only in entry["name"]
    ]


def _new(case: Case) -> Golden:
    # With parity, the last trial has lost a packet. Without, its pixels are no part of the format.
    decoded = case.trials()[-1 if "parity" in case.words else 1]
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
        raise typer.BadParameter(f"the golden streams are of format version {VERSION}")
    kept = goldens() if FILE.exists() and discard_version is None else []
    known = {golden.name for golden in kept}
    added = [_new(case) for case in section("options") if case.name not in known]
    write_whole(FILE, "".join(golden.line() + "\n" for golden in kept + added))
    print(f"{FILE}: kept {len(kept)}, added {len(added)}")


if __name__ == "__main__":
    typer.run(update)
