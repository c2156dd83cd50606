"""Run kernels as the armv6m machine code that mpy-cross emits, as an RP2040 would.

with running_kernels_on(Emulator()):
    data = dstr.encode(pixels)
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from dstr.jit import Kernel
from dstr_tools.generate import emit
from dstr_tools.generate.device import on_device
from dstr_tools.generate.files import package_folder
from dstr_tools.generate.flatten import flatten
from dstr_tools.verify.cortex_m0 import CortexM0, OutOfBounds
from dstr_tools.verify.faults import Fault
from dstr_tools.verify.machine_code import thumb_code


def generated_source(kernel: Kernel[..., Any]) -> str:
    return emit.viper(flatten(kernel))


def shipped_source(kernel: Kernel[..., Any]) -> str:
    path = package_folder("udstr") / "viper" / f"{kernel.name}.py"
    if not path.exists():
        raise Fault("is missing from udstr; run `dstr tables`")
    return path.read_text("utf-8")


class Emulator:
    """A back end that raises `Fault` at an unaligned access, or one a byte out of bounds.

    With `count`, it counts each kernel's instructions, and sees only the far strays.
    Kernels that are host only run under Numba.
    """

    def __init__(
        self, source: Callable[[Kernel[..., Any]], str] = generated_source, count: bool = False
    ) -> None:
        self.source, self.count = source, count
        self.calls: Counter[str] = Counter()
        self._processors: dict[Kernel[..., Any], CortexM0 | None] = {}

    @property
    def instructions(self) -> Counter[str]:
        """By kernel. The firmware's own work for a call, about 200 more, is left out."""
        return Counter({k.name: cpu.instructions() for k, cpu in self._processors.items() if cpu})

    @property
    def code_bytes(self) -> Counter[str]:
        return Counter({k.name: len(cpu.code) for k, cpu in self._processors.items() if cpu})

    def __call__(self, kernel: Kernel[..., Any], arguments: tuple[Any, ...]) -> Any:
        try:
            if kernel not in self._processors:
                self._processors[kernel] = self._load(kernel) if on_device(kernel) else None
            cpu = self._processors[kernel]
            if cpu is None:
                return kernel.compiled(*arguments)
            self.calls[kernel.name] += 1
            result = _run(cpu, dict(zip(kernel.parameters, arguments, strict=True)))
        except Fault as fault:
            raise Fault(f"kernel {kernel.name} on armv6m {fault}") from None
        return result if kernel.function.__annotations__["return"] is int else None

    def _load(self, kernel: Kernel[..., Any]) -> CortexM0:
        cpu = CortexM0(thumb_code(self.source(kernel)), guarded=not self.count)
        if self.count:
            cpu.count_instructions()
        return cpu


@dataclass
class _Buffer:
    name: str
    cell_bytes: int
    content: memoryview
    start: int  # its address on the host, which tells what it overlaps

    @property
    def stop(self) -> int:
        return self.start + len(self.content)


def _run(cpu: CortexM0, arguments: dict[str, Any]) -> int:
    words = dict(arguments)
    groups = _overlapping(arguments)
    for slot, group in enumerate(groups):
        first = group[0].start
        image = bytearray(max(buffer.stop for buffer in group) - first)
        for buffer in group:
            image[buffer.start - first : buffer.stop - first] = buffer.content
        address = cpu.place(slot, bytes(image), max(buffer.cell_bytes for buffer in group))
        words |= {buffer.name: address + buffer.start - first for buffer in group}
    try:
        result = cpu.call(list(words.values()))
    except OutOfBounds as stray:
        if stray.slot >= len(groups):
            raise Fault("reaches outside all its buffers") from None
        buffer = groups[stray.slot][0]
        raise Fault(
            f"reaches byte {stray.offset} of `{buffer.name}`, which has {len(buffer.content)}"
        ) from None
    for buffer in (buffer for group in groups for buffer in group):
        after = cpu.read(words[buffer.name], len(buffer.content))
        if not buffer.content.readonly:
            buffer.content[:] = after
        elif after != buffer.content:
            raise Fault(f"writes to `{buffer.name}`, which is read-only")
    return result


def _overlapping(arguments: dict[str, Any]) -> list[list[_Buffer]]:
    """The buffers among the arguments, in groups that share memory."""
    buffers = []
    for name, value in arguments.items():
        if not isinstance(value, int):
            cells = memoryview(value)
            content = cells.cast("B") if cells.nbytes else memoryview(b"")
            address = np.frombuffer(content, np.uint8).__array_interface__["data"][0]
            buffers.append(_Buffer(name, cells.itemsize, content, address))
    groups: list[list[_Buffer]] = []
    for buffer in sorted(buffers, key=lambda buffer: buffer.start):
        if groups and buffer.start < max(earlier.stop for earlier in groups[-1]):
            groups[-1].append(buffer)
        else:
            groups.append([buffer])
    order = list(arguments)  # so that a parameter keeps its slot from call to call
    return sorted(groups, key=lambda group: order.index(group[0].name))
