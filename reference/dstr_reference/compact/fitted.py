"""What was fitted to pictures: the starting chances, and the step for each quality."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from dstr_reference.compact.contexts import CONTEXTS

FITTED = Path(__file__).with_name("fitted.json")


@cache
def fitted(transform: str) -> dict[str, list[int]]:
    """`priors`: luma's, then chroma's, in 256ths. `steps`: for qualities 1 to 100, in 64ths."""
    tables: dict[str, list[int]] = json.loads(FITTED.read_text())[transform]
    return tables


def starting_models(transform: str, tables: Any = None) -> list[list[int]]:
    chances = [64 * prior for prior in (tables.DATA if tables else fitted(transform)["priors"])]
    return [chances[:CONTEXTS], chances[CONTEXTS:]]
