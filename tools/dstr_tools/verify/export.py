"""Write the golden streams and each kernel's vectors as plain files, for a port of the codec."""

import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from dstr.core.header import VERSION
from dstr.jit import running_kernels_on
from dstr.kernels.formats import FORMATS
from dstr_tools.files.output import write_whole
from dstr_tools.verify.backends.vectors import Recorder, Vector, cells
from dstr_tools.verify.cases.catalogue import Case, sections
from dstr_tools.verify.golden import Golden, goldens

_VECTORS_PER_KERNEL = 8


def export(folder: Path, only: str = "") -> str:
    """Says what it wrote. Every file is made before the first is written."""
    if folder.exists() and any(folder.iterdir()):
        raise ValueError(f"{folder} is not empty; name a new folder")
    files: dict[str, bytes | str] = {}
    streams = [_add_stream(golden, files) for golden in goldens(only)]
    files["streams.json"] = json.dumps({"version": VERSION, "streams": streams}, indent=1)
    vectors = _vectors(sections(only, "options", "frames"))
    for name, calls in vectors.items():
        files[f"kernels/{name}.json"] = json.dumps(_described(calls))
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_whole(folder / name, content)
    return f"{len(streams)} streams, and vectors for {len(vectors)} kernels, in {folder}"


def _add_stream(golden: Golden, files: dict[str, bytes | str]) -> dict[str, Any]:
    """Adds its files, and gives its entry in the index."""
    stem = "streams/" + re.sub(r"[^\w.]+", "-", golden.name.lower())
    job, options = golden.job, dict(golden.job.options)
    if job.call == "decode_packets":
        stream = f"{stem}.hex"
        files[stream] = "".join(packet.hex() + "\n" for packet in job.inputs)
    else:
        stream = f"{stem}.dstr"
        files[stream] = job.inputs[0]
    files[f"{stem}.raw"] = golden.trial().expected[0]
    case = Case(golden.name)
    height, width = case.frame().shape[:2]
    width, height = case.words.get("crop", (0, 0, width, height))[2:]
    shape = {"width": width, "height": height, "format": FORMATS[options.pop("format")]}
    pixels = {"pixels": f"{stem}.raw", "sha256": golden.sha256}
    return {"name": golden.name, "stream": stream, "options": options} | shape | pixels


def _vectors(cases: list[Case]) -> dict[str, list[Vector]]:
    """For each kernel, calls spread evenly over all that the cases make."""
    calls = defaultdict(list)
    for case in cases:
        recorder = Recorder(most=_VECTORS_PER_KERNEL)
        with running_kernels_on(recorder):
            case.trials()
        for vector in recorder.vectors:
            calls[vector.kernel.name].append(vector)
    return {name: made[:: -(-len(made) // _VECTORS_PER_KERNEL)] for name, made in calls.items()}


def _described(vectors: list[Vector]) -> dict[str, Any]:
    kernel = vectors[0].kernel
    calls = [
        {
            "arguments": vector.placed(),
            "before": [cells(block) for block in vector.before],
            "after": [cells(block) for block in vector.after],
            "result": vector.result,
        }
        for vector in vectors
    ]
    source = f"{kernel.function.__module__}.{kernel.name}"
    return {"kernel": source, "cell_bits": kernel.parameters, "calls": calls}
