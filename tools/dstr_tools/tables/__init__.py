"""Every lookup table, computed from the reference.

Each module of `definitions` has a `compute()` that returns groups of tables. A group becomes one
module of `dstr.tables` and of `udstr.tables`, so it is the unit that a board loads.
"""

import pkgutil
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from dstr_tools.tables import definitions

Cell = Literal["uint8", "uint16", "constant"]


@dataclass(frozen=True)
class Table:
    """Cells are stored as little-endian `bytes`. Constants are folded into the kernels."""

    name: str
    cell: Cell
    values: ArrayLike  # rounded to the nearest integers, and flattened
    meaning: str

    def integers(self) -> list[int]:
        return [int(value) for value in np.rint(np.asarray(self.values, float)).ravel()]

    def packed(self) -> bytes:
        size = 1 if self.cell == "uint8" else 2
        return b"".join(value.to_bytes(size, "little") for value in self.integers())


@dataclass(frozen=True)
class Group:
    name: str
    tables: list[Table]
    on_device: bool = True


def all_groups(only: str = "") -> Iterator[tuple[str, Group]]:
    """Each group, after the name of the module that defines it."""
    for module in pkgutil.iter_modules(definitions.__path__, definitions.__name__ + "."):
        if only in module.name:
            for group in import_module(module.name).compute():
                yield module.name, group
