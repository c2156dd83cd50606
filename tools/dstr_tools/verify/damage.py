"""Damaged streams whose checksums hold, so that the decoders' kernels really run on them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dstr.core.header import Header
from dstr.jit import Backend, Kernel, running_kernels_on
from dstr.kernels.checksum import CRC_BYTES, crc24
from dstr_tools.verify import on_host
from dstr_tools.verify.cases import Case
from dstr_tools.verify.jobs import Job
from dstr_tools.verify.pictures import random_bytes

_HEADER_BYTES = Header(1, 1, "compact", "grey").size()
_SETTINGS = range(_HEADER_BYTES - CRC_BYTES - 2, _HEADER_BYTES - CRC_BYTES)
_MOST_PIXELS = 4096  # damage may reach the picture's size


def damaged_jobs(case: Case) -> Iterator[tuple[str, Job]]:
    """Jobs that decode the case's stream after each kind of damage, with a name for each."""
    job = case.trials()[1].job
    options = job.options | {"max_pixels": _MOST_PIXELS}
    for kind in _KINDS:
        inputs = [_damage(kind, case.name, data) for data in job.inputs]
        extra = {"partial": True} if kind == "cut" and job.call == "decode" else {}
        yield f"{case.name}, {kind}", Job(job.call, inputs, options | extra)


_KINDS = "random", "ones", "zeros", "random half", "a flip", "4 flips", "settings", "long", "cut"


def _damage(kind: str, seed: str, data: bytes) -> bytes:
    chance = random_bytes(seed + kind, 4 * len(data) + 8)
    size, body = len(data), bytearray(data)
    match kind.split()[-1]:
        case "random" | "ones" | "zeros":
            fill = {"ones": b"\xff" * size, "zeros": bytes(size)}.get(kind, chance[:size])
            body[_HEADER_BYTES:] = fill[_HEADER_BYTES:]
        case "half":
            body[size // 2 :] = chance[size // 2 : size]
        case "flip" | "flips":
            for n in range(1 if kind == "a flip" else 4):
                body[size - 1 - chance[n] * (size - _HEADER_BYTES) // 256] ^= 1 << chance[n + 4] % 8
        case "settings":
            body[_SETTINGS[chance[0] % 2]] ^= 1 << chance[1] % 8
        case "long":
            body[_HEADER_BYTES:] = chance
        case "cut":
            del body[(size + _HEADER_BYTES) // 2 :]
    return bytes(body)


def resealed(job: Job, backend: Backend) -> Job:
    """Decode on `backend`, and mend each checksum in the stream just as the decoder tests it."""
    inputs: list[Any] = [bytearray(data) for data in job.inputs]

    def mending(kernel: Kernel[..., Any], arguments: tuple[Any, ...]) -> Any:
        if kernel is crc24:
            crc, start, data, end = arguments
            if end - start >= CRC_BYTES and not memoryview(data).readonly:
                right = crc24.compiled(crc, start, data, end - CRC_BYTES)
                data[end - CRC_BYTES : end] = right.to_bytes(CRC_BYTES, "big")
        return backend(kernel, arguments)

    with running_kernels_on(mending):
        on_host.run(replace(job, inputs=inputs))
    return replace(job, inputs=[bytes(data) for data in inputs])
