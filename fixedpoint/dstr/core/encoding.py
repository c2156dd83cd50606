"""From a frame and options to a file: choose the mode and the sampling, and hand over."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.errors import BudgetError, too_small
from dstr.core.header import MODES, SAMPLINGS, Header
from dstr.core.options import Options
from dstr.kernels.formats import GRAY, GRAY16

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.frame import Frame


def begin(frame: Frame, options: Options) -> Header:
    """The header fields that all modes share. A mode fills in the rest."""
    deep = frame.format == GRAY16
    lossless = options.given.get("lossless")
    trained_for = getattr(options.given.get("tables"), "MODE", MODES[0])
    options.given.setdefault("mode", "subband" if deep or lossless else trained_for)
    mode = options.choice("mode", MODES)
    if (deep or lossless) and mode != "subband":
        raise ValueError(f"{'16-bit grey' if deep else 'lossless=True'} needs mode='subband'")
    colour = options.choice("chroma", ("4:4:4",) if lossless else ("4:2:0", "4:4:4"))
    if deep or frame.format == GRAY:
        colour = "grey16" if deep else "grey"
    header = Header(frame.width, frame.height, mode, colour)
    samplings = SAMPLINGS[: 1 if lossless else 4 if mode == "fixed" else 2]
    header.sampling = options.choice("sampling", samplings)
    return header


def encode(frame: Frame, given: dict[str, Any]) -> bytearray:
    try:
        return _encode(frame, given)
    except BudgetError as error:
        if given.get("sampling"):
            raise
        full = error
    try:
        return _encode(frame, given, "half")
    except ImportError:  # a board without the sampling modules
        raise full
    except BudgetError as half:
        budget = Options(given).rate(frame.width * frame.height)[1]
        raise too_small(budget, frame.width, frame.height, min(full.smallest, half.smallest))


def _encode(frame: Frame, given: dict[str, Any], sampling: str = "") -> bytearray:
    options = Options(given)
    header = begin(frame, options)
    header.sampling = sampling or header.sampling
    if header.sampling != "full":
        from dstr.core.sampling.reduce import reduce

        frame = reduce(frame, header.sampling)
    if header.mode == "compact":
        from dstr.core.compact.encoder import encode
    elif header.mode == "fixed":
        from dstr.core.fixed.encoder import encode
    else:
        from dstr.core.subband.encoder import encode
    return encode(frame, header, options)
