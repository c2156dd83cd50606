"""A kernel's buffers as blocks of memory. Arguments that overlap share one block."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Span:
    """Where in a block a buffer lies, in bytes."""

    name: str
    block: int
    start: int
    stop: int


@dataclass(frozen=True)
class Block:
    content: bytes
    cell_bytes: int


def snapshot(arguments: dict[str, Any]) -> tuple[list[Block], list[Span]]:
    """A copy of the buffers among the arguments, in the order of the parameters."""
    buffers = {n: memoryview(value) for n, value in arguments.items() if not isinstance(value, int)}
    starts = {name: _address(buffer) for name, buffer in buffers.items()}
    stops = {name: starts[name] + buffer.nbytes for name, buffer in buffers.items()}
    groups: list[list[str]] = []
    for name in sorted(buffers, key=starts.__getitem__):
        if groups and starts[name] < max(stops[earlier] for earlier in groups[-1]):
            groups[-1].append(name)
        else:
            groups.append([name])
    groups.sort(key=lambda group: min(map(list(buffers).index, group)))
    blocks, spans = [], []
    for number, group in enumerate(groups):
        first = starts[group[0]]
        content = bytearray(max(stops[name] for name in group) - first)
        for name in group:
            spans.append(Span(name, number, starts[name] - first, stops[name] - first))
            content[starts[name] - first : stops[name] - first] = buffers[name].tobytes()
        blocks.append(Block(bytes(content), max(buffers[name].itemsize for name in group)))
    return blocks, spans


def _address(buffer: memoryview) -> int:
    address: int = np.frombuffer(buffer, np.uint8).__array_interface__["data"][0]
    return address
