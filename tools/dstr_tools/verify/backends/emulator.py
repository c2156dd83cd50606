"""Run kernels as the machine code that a board gets: by default viper's, on a Cortex-M0.

with running_kernels_on(Emulator()):
    data = dstr.encode(pixels)
"""

from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import Any

from dstr.jit import Kernel
from dstr_tools.firmware import mpy, native
from dstr_tools.firmware.boards import instruction_set
from dstr_tools.generate import emit
from dstr_tools.generate.device import on_device
from dstr_tools.generate.files import package_folder
from dstr_tools.generate.flatten import flatten
from dstr_tools.verify.backends.memory import snapshot
from dstr_tools.verify.backends.processors.on_unicorn import MODELS, UnicornProcessor
from dstr_tools.verify.backends.processors.processor import OutOfBounds, Processor
from dstr_tools.verify.backends.processors.xtensa import XtensaProcessor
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
    `kernels` is "viper", compiled from `source`, or "native". Those that are host only run
    under Numba.
    """

    def __init__(
        self,
        source: Callable[[Kernel[..., Any]], str] = generated_source,
        count: bool = False,
        *,
        architecture: str = "armv6m",
        kernels: str = "viper",
    ) -> None:
        if kernels not in ("viper", "native"):
            raise ValueError(f"kernels={kernels!r} is neither 'viper' nor 'native'")
        if instruction_set(architecture) not in native.TARGETS:
            raise ValueError(f"{architecture!r} is none of {', '.join(native.TARGETS)}")
        self.source, self.count = source, count
        self.architecture, self.kernels = architecture, kernels
        self.name = f"native-{architecture}" if kernels == "native" else architecture
        self.calls: Counter[str] = Counter()
        self.processors: dict[Kernel[..., Any], Processor] = {}

    @property
    def instructions(self) -> Counter[str]:
        """By kernel. The firmware's own work for a call, about 200 more, is left out."""
        return Counter({k.name: sum(cpu.turns().values()) for k, cpu in self.processors.items()})

    @property
    def code_bytes(self) -> Counter[str]:
        return Counter({kernel.name: len(cpu.code) for kernel, cpu in self.processors.items()})

    def __call__(self, kernel: Kernel[..., Any], arguments: tuple[Any, ...]) -> Any:
        if not _on_device(kernel):
            return kernel.compiled(*arguments)
        try:
            if kernel not in self.processors:
                self.processors[kernel] = self._load(kernel)
            self.calls[kernel.name] += 1
            named = dict(zip(kernel.parameters, arguments, strict=True))
            result = _run(self.processors[kernel], named)
        except (Fault, mpy.CompileError) as fault:
            raise Fault(f"kernel {kernel.name} on {self.name} {fault}") from None
        return result if kernel.function.__annotations__["return"] is int else None

    def _load(self, kernel: Kernel[..., Any]) -> Processor:
        if self.kernels == "native":
            module = native.module(kernel, self.architecture)
        else:
            module = _viper_module(self.source(kernel), kernel.name, self.architecture)
        code = mpy.machine_code_of(module)
        if self.architecture == "xtensawin":
            return XtensaProcessor(code, self.count)
        return UnicornProcessor(MODELS[instruction_set(self.architecture)], code, self.count)


_on_device = cache(on_device)
_viper_module = cache(mpy.compile_source)


def _run(cpu: Processor, arguments: dict[str, Any]) -> int:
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
