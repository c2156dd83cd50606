"""A vector is one call of a kernel under Numba: its arguments, and what it made of them."""

from array import array
from collections import Counter
from dataclasses import dataclass
from typing import Any

from dstr.jit import Kernel
from dstr_tools.verify.backends.memory import Block, Span, snapshot
from dstr_tools.verify.cases.jobs import Job, Outcome
from dstr_tools.verify.report.faults import first_difference

_TYPE_CODES = {1: "B", 2: "H", 4: "i"}


@dataclass(frozen=True)
class Vector:
    kernel: Kernel[..., Any]
    number: int  # among this kernel's calls, from 1
    arguments: dict[str, int | Span]
    before: list[Block]
    after: list[Block]
    result: int | None

    def __str__(self) -> str:
        return f"kernel {self.kernel.name}, call {self.number}"

    def placed(self) -> dict[str, int | list[int]]:
        """The arguments, with each buffer as [block, first cell, end]."""
        return {
            name: self._cells_of(value) if isinstance(value, Span) else int(value)
            for name, value in self.arguments.items()
        }

    def _cells_of(self, span: Span) -> list[int]:
        size = self.before[span.block].cell_bytes
        return [span.block, span.start // size, span.stop // size]

    def job(self) -> Job:
        options = {
            "name": self.kernel.name,
            "cells": [_TYPE_CODES[block.cell_bytes] for block in self.before],
            "arguments": list(self.placed().values()),
        }
        return Job("kernel", [block.content for block in self.before], options)

    def values(self, blocks: list[Block]) -> dict[str, list[int]]:
        """Each argument's value, or its buffer's, as they stand in `blocks`."""
        return {
            name: cells(blocks[value[0]])[value[1] : value[2]]
            if isinstance(value, list)
            else [value]
            for name, value in self.placed().items()
        }

    def difference(self, found: Outcome) -> str:
        """How the outcome of `job()` elsewhere parts from Numba's. Empty if it does not."""
        if isinstance(found, str):
            return found
        result, *contents = found
        if contents != [block.content for block in self.after]:
            pairs = zip(contents, self.after, strict=True)
            blocks = [Block(content, block.cell_bytes) for content, block in pairs]
            return "leaves " + first_argument_to_differ(
                self.values(blocks), self.values(self.after)
            )
        if result.decode() != str(self.result):
            return f"returns {result.decode()}, not {self.result}"
        return ""


def cells(block: Block) -> list[int]:
    return array(_TYPE_CODES[block.cell_bytes], block.content).tolist()


def first_argument_to_differ(found: dict[str, list[int]], expected: dict[str, list[int]]) -> str:
    name = next(name for name in found if found[name] != expected[name])
    return f"`{name}` otherwise: {first_difference(found[name], expected[name], 'cell')}"


class Recorder:
    """A back end that runs kernels under Numba, and keeps their first `most` calls."""

    def __init__(self, most: int = 2000) -> None:
        self.most = most
        self.vectors: list[Vector] = []
        self.calls: Counter[str] = Counter()

    def __call__(self, kernel: Kernel[..., Any], arguments: tuple[Any, ...]) -> Any:
        self.calls[kernel.name] += 1
        number = self.calls[kernel.name]
        if number > self.most:
            return kernel.compiled(*arguments)
        named = dict(zip(kernel.parameters, arguments, strict=True))
        before, spans = snapshot(named)
        result = kernel.compiled(*arguments)
        placed = named | {span.name: span for span in spans}
        self.vectors.append(Vector(kernel, number, placed, before, snapshot(named)[0], result))
        return result
