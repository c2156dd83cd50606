"""Run kernels as the armv6m machine code that mpy-cross emits, as an RP2040 would.

with running_kernels_on(Emulator()):
    data = dstr.encode(pixels)
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

from dstr.jit import Kernel
from dstr_tools.generate import emit
from dstr_tools.generate.device import on_device
from dstr_tools.generate.files import package_folder
from dstr_tools.generate.flatten import flatten
from dstr_tools.verify.backends.cortex_m0 import CortexM0, OutOfBounds
from dstr_tools.verify.backends.machine_code import thumb_code
from dstr_tools.verify.backends.memory import snapshot
from dstr_tools.verify.report.faults import Fault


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


def _run(cpu: CortexM0, arguments: dict[str, Any]) -> int:
    blocks, spans = snapshot(arguments)
    addresses = [cpu.place(n, block.content, block.cell_bytes) for n, block in enumerate(blocks)]
    words = arguments | {span.name: addresses[span.block] + span.start for span in spans}
    try:
        result = cpu.call(list(words.values()))
    except OutOfBounds as stray:
        for span in spans:
            if span.block == stray.slot:
                raise Fault(
                    f"reaches byte {stray.offset} of `{span.name}`, which has {span.stop}"
                ) from None
        raise
    for span in spans:
        after = cpu.read(words[span.name], span.stop - span.start)
        if after != blocks[span.block].content[span.start : span.stop]:
            buffer = memoryview(arguments[span.name])
            if not buffer.readonly:
                buffer.cast("B")[:] = after
            elif sum(other.block == span.block for other in spans) == 1:
                raise Fault(f"writes to `{span.name}`, which is read-only")
    return result
