"""Carry out a job with `dstr`, the host's library: what every other target must match."""

import warnings
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import dstr
from dstr.kernels.formats import PIXEL_BYTES
from dstr_tools.verify.cases.jobs import Job, Outcome, Trial

FILLER = 0xA5  # between the rows of a frame with a stride, as in board/jobs.py


def trial(name: str, job: Job) -> Trial:
    return Trial(name, job, run(job))


def run(job: Job) -> Outcome:
    options = with_tables(job.options)
    try:
        if job.call.startswith("decode"):
            return [_decode(job, options)]
        if job.call == "fragments":
            return list(dstr.fragments(job.inputs[0], **options))
        for name in "file", "out":  # neither may change the bytes
            options.pop(name, None)
        pixels = _pixels(job.inputs[0], options)
        if job.call == "enlarge":
            return [dstr.enlarge(pixels, **options).tobytes()]
        if job.call == "encode_packets":
            return list(dstr.encode_packets(pixels, **options))
        return [dstr.encode(pixels, **options)]
    except ValueError as error:
        return f"{type(error).__name__}: {error}"


def with_stride(pixels: NDArray[Any], stride: int) -> bytes:
    """The rows `stride` bytes apart, with nothing after the last, so that a stray access shows."""
    rows = pixels.reshape(len(pixels), -1).view(np.uint8)
    gap = bytes([FILLER]) * (stride - rows.shape[1])
    return gap.join(row.tobytes() for row in rows)


def table_fields(tables: Any) -> dict[str, Any]:
    """A trained set as a job's options hold it."""
    fields = {name: getattr(tables, name) for name in ("MODE", "TRANSFORM", "SETTINGS")}
    return fields | {"NAME": tables.NAME.hex(), "DATA": tables.DATA.hex()}


def with_tables(options: dict[str, Any]) -> dict[str, Any]:
    """A job's options as the library takes them."""
    if "key" in options:
        options = options | {"key": bytes.fromhex(options["key"])}
    if "tables" not in options:
        return dict(options)
    fields = options["tables"]
    buffers = {name: bytes.fromhex(fields[name]) for name in ("NAME", "DATA")}
    return options | {"tables": SimpleNamespace(**fields | buffers)}


def _pixels(frame: bytes, options: dict[str, Any]) -> object:
    """Takes the frame's shape out of `options`."""
    if options["format"] == dstr.JPEG:
        options["size"] = options.pop("width"), options.pop("height")
        return frame
    size = PIXEL_BYTES[options["format"]]
    height, width = options.pop("height"), options.pop("width")
    strides = options.pop("stride", width * size), size, 1
    return np.ndarray((height, width, size), np.uint8, frame, 0, strides)


def _decode(job: Job, options: dict[str, Any]) -> bytes:
    stride = options.pop("stride", 0)
    options.pop("out", None)
    if job.call == "decode_packets":
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # of dropped packets
            pixels = dstr.decode_packets(job.inputs, **options)
    else:
        pixels = dstr.decode(job.inputs[0], **options)
    return with_stride(pixels, stride) if stride else pixels.tobytes()
