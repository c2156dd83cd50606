"""Fit a table set to one camera's pictures. Each mode's module has a `fit` and a `draw`."""

from collections.abc import Iterable
from importlib import import_module
from types import ModuleType
from typing import Any

from dstr import TableSet
from dstr.images.pixels import Pixels

MODES = ("compact", "fixed")


def trainer(mode: str) -> ModuleType:
    if mode not in MODES:
        raise ValueError(f"mode={mode!r} has no tables to train; choose one of {MODES}")
    return import_module(f"{__name__}.{mode}")


def train(pictures: Iterable[Pixels], mode: str = "compact", **options: Any) -> TableSet:
    """`options` are those that the pictures will be encoded with."""
    return TableSet(mode, *trainer(mode).fit(pictures, **options))
