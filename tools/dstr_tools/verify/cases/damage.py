"""Damaged streams whose checksums hold, so that the decoders' kernels really run on them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dstr.core.header import Header
from dstr.core.packets.layout import CHECK_BYTES, seal
from dstr.jit import Backend, Kernel, running_kernels_on
from dstr.kernels.checksum import CRC_BYTES, crc24
from dstr_tools.verify.cases import on_host
from dstr_tools.verify.cases.catalogue import Case
from dstr_tools.verify.cases.jobs import Job
from dstr_tools.verify.cases.pictures import random_bytes

_HEADER_BYTES = Header(1, 1, "compact", "grey").size()  # and a small picture's packet label
_SETTINGS = range(_HEADER_BYTES - CRC_BYTES - 2, _HEADER_BYTES - CRC_BYTES)
_MOST_PIXELS = 4096  # damage may reach the picture's size
_BURSTS = 8  # places in a stream, evenly spaced


def damaged_jobs(case: Case) -> Iterator[tuple[str, Job]]:
    """Jobs that decode the case's stream after each kind of damage, with a name for each."""
    job = case.trials()[1].job
    versions = [dict(_damaged(data, case.name)) for data in job.inputs]
    for number, kind in enumerate(versions[0]):
        inputs = [each[kind] for each in versions]
        options = job.options | {"max_pixels": _MOST_PIXELS}
        if job.call == "decode_packets":
            inputs = [seal(packet[CHECK_BYTES:]) for packet in inputs]
        elif number % 2 == 0:  # so that the decoder goes on where the bytes run out
            kind, options = f"{kind}, partial", options | {"partial": True}
        yield f"{case.name}, {kind}", Job(job.call, inputs, options)


def _damaged(data: bytes, seed: str) -> Iterator[tuple[str, bytes]]:
    header, body = data[:_HEADER_BYTES], data[_HEADER_BYTES:]
    size, chance = len(body), random_bytes(seed, 4 * len(body) + 8)
    yield "cut", header + body[: size // 2]
    yield "long", header + chance
    for name, fill in ("random", chance), ("ones", b"\xff" * size), ("zeros", bytes(size)):
        for quarters in 0, 1, 3:
            kept = size * quarters // 4
            yield f"{name} from {quarters}/4", header + body[:kept] + fill[kept:size]
    for burst in range(_BURSTS):
        at = size * burst // _BURSTS
        yield f"burst {burst}", header + body[:at] + chance[burst : burst + 2] + body[at + 2 :]
    for at in _SETTINGS:
        flipped = bytes([data[at] ^ 1 << chance[at % 8] % 8])
        yield f"byte {at} flipped", data[:at] + flipped + data[at + 1 :]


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
