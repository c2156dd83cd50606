"""What was fitted to pictures: the starting chances, and the step for each quality."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from dstr_reference.compact.contexts import CONTEXTS
from dstr_reference.compact.tunings import is_perceptual
from dstr_reference.container import Header

FITTED = Path(__file__).with_name("fitted.json")


def fit_name(transform: str, perceptual: bool) -> str:
    return transform + "_perceptual" * perceptual


@cache
def fitted(transform: str, perceptual: bool = False) -> dict[str, list[int]]:
    """`priors`: luma's, then chroma's, in 256ths. `steps`: for qualities 1 to 100, in 64ths."""
    tables: dict[str, list[int]] = json.loads(FITTED.read_text())[fit_name(transform, perceptual)]
    return tables


def quality_steps(header: Header) -> list[int]:
    return fitted(header.transform, is_perceptual(header))["steps"]


def starting_models(header: Header, tables: Any = None) -> list[list[int]]:
    priors = tables.DATA if tables else fitted(header.transform, is_perceptual(header))["priors"]
    chances = [64 * prior for prior in priors]
    return [chances[:CONTEXTS], chances[CONTEXTS:]]
