"""Encode against a key, or without it where that gives the better picture."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.decoding import decode
from dstr.core.errors import BudgetError
from dstr.core.header import WIDE
from dstr.core.key.difference import Difference
from dstr.core.key.opening import Key
from dstr.core.options import Options
from dstr.core.output import Output
from dstr.core.reading import read_header
from dstr.kernels.formats import GRAY, RGB888, YUYV
from dstr.runtime import tidy

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from dstr.core.frame import Frame
    from dstr.core.header import Header

_NO_FIT = 0x20000, 0


def with_key_if_it_helps(
    encode: Callable[[Frame, dict[str, Any], bool], Any],
    frame: Frame,
    given: dict[str, Any],
    packets: bool,
) -> Any:
    """Both are tried, with one in memory at a time. The finer step wins, then the smaller."""
    keyed = dict(given, sampling=given.get("sampling") or "full", out=None)
    keyed["key"] = Key(given["key"], given.get("tables"))

    budgeted = any(given.get(name) for name in ("bpp", "max_bytes", "max_packets"))

    def attempt(options: dict[str, Any]) -> tuple[tuple[int, int], Any]:
        tidy()
        try:
            result = encode(frame, options, packets)
        except BudgetError:
            return _NO_FIT, None
        header = result.encoder.header if packets else read_header(result)
        step = (result.step if packets else header.settings) << bool(header.features & WIDE)
        return (step * budgeted, result.total if packets else len(result)), result

    if keyed["sampling"] != "full":
        raise ValueError("key needs full sampling")
    alone = attempt(dict(keyed, key=None))[0]
    cost, result = attempt(keyed)
    if cost >= alone:
        del result
        return encode(frame, dict(given, key=None), packets)
    if given.get("out") is None:
        return result
    if packets:
        raise ValueError("out does not apply to packets")
    output = Output(Options(given))
    output.need(len(result))[: len(result)] = result
    return output.file(len(result))


def difference(part: Frame, header: Header, whole: Frame, given: dict[str, Any]) -> Frame:
    """`part` is what a crop left of `whole`. The key may be of either."""
    if header.mode != "compact":
        raise ValueError(
            f"key needs compact mode, which is lossy and 8-bit, not {header.mode} mode"
        )
    key: Key = given["key"]
    width, height = key.header.width, key.header.height
    x = y = 0
    if (width, height) != (part.width, part.height):
        if (width, height) != (whole.width, whole.height):
            raise ValueError(
                f"the key is {width}x{height}, but the picture is {part.width}x{part.height}"
            )
        x, y = given["crop"][:2]
    halved = header.colour == "4:2:0"
    # A decoder adds in RGB. YUYV is near enough for chroma that is halved, and takes less memory.
    format = YUYV if halved and not (width | part.width) & 1 else RGB888
    rows = key.rows(GRAY if header.colour == "grey" else format, True, decode)
    source = Difference(part, rows, x, y, halved)
    source.describe(header, key)
    tidy()
    return source
