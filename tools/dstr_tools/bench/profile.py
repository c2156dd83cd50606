"""Where a board's instructions go, by kernel, helper and line, under `udstr`'s own drivers.

python -m dstr_tools.bench.profile PICTURE format=RGB565_BE max_packets=20 --lines 20
"""

import ast
import linecache
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer
from PIL import Image

import dstr
from dstr.kernels.formats import FORMATS
from dstr_tools.files.picture_files import read_picture
from dstr_tools.firmware import native
from dstr_tools.verify.backends import on_cpython
from dstr_tools.verify.backends.emulator import Emulator
from dstr_tools.verify.cases.jobs import Job


def counted(
    jobs: Sequence[Job], architecture: str = "armv6m", kernels: str = "native", room: bool = False
) -> Emulator:
    """An emulator that has run the jobs, and holds their `instructions`."""
    emulator = Emulator(count=True, architecture=architecture, kernels=kernels)
    for outcome in on_cpython.target(emulator.name, emulator, room=room).run(jobs):
        if isinstance(outcome, str):
            raise ValueError(outcome)
    return emulator


def by_origin(emulator: Emulator) -> Counter[tuple[str, str, int]]:
    """Native instructions by function, file and line. A spill counts for the line before it."""
    counts: Counter[tuple[str, str, int]] = Counter()
    for kernel, processor in emulator.processors.items():
        origins = {0: (kernel.name, "", 0)} | native.origins(kernel, emulator.architecture)
        starts = sorted(origins)
        for offset, turns in processor.turns().items():
            counts[origins[starts[bisect_right(starts, offset) - 1]]] += turns
    return counts


def report(emulator: Emulator, pixels: int, lines: int = 0) -> None:
    """Print instructions a pixel."""
    print(f"{emulator.instructions.total() / pixels:8.1f}  in all, on {emulator.name}")
    for name, count in emulator.instructions.most_common():
        calls, size = emulator.calls[name], emulator.code_bytes[name]
        print(f"{count / pixels:8.1f}  {name}: {calls} calls, {size} bytes")
    if emulator.kernels == "native":
        origins, functions = by_origin(emulator), Counter[str]()
        for (function, _, _), count in origins.items():
            functions[function] += count
        print()
        for function, count in functions.most_common():
            if count > pixels / 5:
                print(f"{count / pixels:8.1f}  {function}")
        for (_, file, line), count in origins.most_common(lines):
            text = linecache.getline(file, line).strip()
            print(f"{count / pixels:8.1f}  {Path(file).name}:{line}  {text}")


def frame_job(picture: Any, format: str = "GRAY", **options: Any) -> Job:
    """An encode of a picture as a frame in this format; into packets, if an option is theirs."""
    frame = dstr.decode(dstr.encode(picture, lossless=True), format=FORMATS.index(format))
    shape = {"width": picture.shape[1], "height": picture.shape[0]}
    in_packets = options.keys() & {"packet_size", "max_packets", "parity"}
    options |= shape | {"format": FORMATS.index(format)}
    return Job("encode_packets" if in_packets else "encode", [frame.tobytes()], options)


def _value(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text


def main(
    words: Annotated[list[str], typer.Argument(help="Pictures, and options as NAME=VALUE.")],
    arch: str = "armv6m",
    kernels: str = "native",
    decode: Annotated[bool, typer.Option(help="Profile the decoding of the file.")] = False,
    room: Annotated[bool, typer.Option(help="Act as with memory to spare.")] = False,
    lines: Annotated[int, typer.Option(help="Show this many of the busiest lines.")] = 0,
) -> None:
    """Count a board's instructions a pixel."""
    options = {name: _value(text) for name, _, text in (w.partition("=") for w in words) if text}
    pictures = [read_picture(Path(word)) for word in words if "=" not in word]
    format = options.pop("format", "GRAY")
    if format == "GRAY":
        pictures = [np.asarray(Image.fromarray(picture).convert("L")) for picture in pictures]
    jobs = [frame_job(picture, format, **options) for picture in pictures]
    if decode:
        files = [dstr.encode(picture, **options) for picture in pictures]
        jobs = [Job("decode", [file], {"format": jobs[0].options["format"]}) for file in files]
    pixels = sum(picture.shape[0] * picture.shape[1] for picture in pictures)
    report(counted(jobs, arch, kernels, room), pixels, lines)


if __name__ == "__main__":
    typer.run(main)
