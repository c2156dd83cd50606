"""How much of a byte budget compact mode uses, and how many passes it takes to get there."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

import dstr
from dstr.jit import Kernel, running_kernels_on
from dstr.kernels.range_coder import finish_encoding
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.result import Result

BUDGETS = (1000, 2000, 5000, 10_000, 20_000)


def run(bench: Bench) -> Iterator[Result]:
    pictures = bench.pictures("qvga") + bench.pictures("qvga", colour=True)
    calls: list[Kernel[..., Any]] = []

    def recorded(kernel: Kernel[..., Any], arguments: tuple[Any, ...]) -> Any:
        calls.append(kernel)
        return kernel.compiled(*arguments)

    shares = []
    for pixels, transform, budget in product(pictures, ("dstr", "dct"), BUDGETS):
        best = len(dstr.encode(pixels, transform=transform, quality=100))
        with running_kernels_on(recorded):
            size = len(dstr.encode(pixels, transform=transform, max_bytes=budget))
        shares.append(100 * size / min(budget, best))
    yield Result("least share of a budget used", min(shares), "%", at_least=97)
    yield Result("greatest share of a budget used", max(shares), "%", at_most=100)
    yield Result("mean share of a budget used", float(np.mean(shares)), "%")
    yield Result("passes, on average", calls.count(finish_encoding) / len(shares), at_most=4)
