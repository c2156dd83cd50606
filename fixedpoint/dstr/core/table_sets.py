"""Tie a stream to the trained table set that it was coded with.

A set is any object with NAME (four bytes of its hash), MODE, TRANSFORM, SETTINGS (as in a header,
or compact mode's features) and DATA (bytes that its mode lays out): a `dstr.TableSet`, or the
module exported from one.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.errors import DecodeError
from dstr.core.header import PERCEPTUAL

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.header import Header
    from dstr.core.options import Options


def adopt(header: Header, options: Options) -> Any:
    """Take the `tables` option to encode with, and name it in the header."""
    tables = _take(options)
    if header.mode != tables.MODE:
        raise ValueError(f"the tables were trained for {tables.MODE} mode, not {header.mode}")
    header.transform = options.choice("transform", (tables.TRANSFORM,))
    if header.mode == "compact":
        trained = bool(tables.SETTINGS & PERCEPTUAL)
        if options.choice("perceptual", (trained, not trained)) != trained:
            raise ValueError(
                f"the tables were trained with perceptual={trained}; train another set"
            )
        header.features |= PERCEPTUAL * trained
    header.table_set = tables.NAME
    return tables


def match(header: Header, options: Options) -> Any:
    """Take the `tables` option to decode with. None, if the stream needs no set."""
    tables = _take(options) if "tables" in options.given else None
    if not header.table_set:
        return None
    if tables is None or header.table_set != tables.NAME or header.mode != tables.MODE:
        given = "none was given" if tables is None else f"set {tables.NAME.hex()} was given"
        raise DecodeError(f"the stream needs table set {header.table_set.hex()}, but {given}")
    return tables


def _take(options: Options) -> Any:
    tables = options.given.pop("tables")
    if not hasattr(tables, "DATA"):
        raise ValueError(f"tables={tables!r} is no table set; load or import one first")
    return tables
