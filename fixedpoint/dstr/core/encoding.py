"""From a frame and options to a file or packets: put the stages together, and pick a mode."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.errors import BudgetError
from dstr.core.frame import Frame
from dstr.core.header import MODES, SAMPLINGS, SIGNED, Header
from dstr.core.options import Options
from dstr.kernels.formats import GRAY, GRAY16, JPEG
from dstr.runtime import as_bytes

if TYPE_CHECKING:
    from typing import Any


def encode_from(
    data: Any,
    width: int,
    height: int,
    format: int,
    stride: int | None,
    given: dict[str, Any],
    packets: bool = False,
) -> Any:
    return encode(open_frame(data, width, height, format, stride, given), given, packets)


def open_frame(
    data: Any, width: int, height: int, format: int, stride: int | None, given: dict[str, Any]
) -> Frame:
    """The source for a buffer or a file. A JPEG's width and height may be 0, for its own."""
    if format == JPEG or hasattr(data, "readinto"):
        from dstr.core.sources.files import open_file

        return open_file(data, width, height, format, stride, given)
    frame = Frame(width, height, format, stride).hold(as_bytes(data))
    frame.owner = data
    if format == GRAY16:
        from dstr.core.signed import has_signs

        frame.signed = has_signs(data)
    return frame


def begin(frame: Frame, options: Options) -> tuple[Frame, Header]:
    """The part of the frame that is asked for, and the header fields that all modes share."""
    given = options.given
    deep = frame.format == GRAY16
    signed = options.choice("signed", (frame.signed, not frame.signed))
    if signed and not deep:
        raise ValueError("signed=True needs GRAY16")
    lossless = given.get("lossless")
    exact = lossless or "max_error" in given
    given.setdefault(
        "mode", "subband" if deep or exact else getattr(given.get("tables"), "MODE", MODES[0])
    )
    mode = options.choice("mode", MODES)
    if mode != "subband" and (deep or exact):
        cause = "16-bit grey" if deep else "lossless=True" if lossless else "max_error"
        raise ValueError(f"{cause} needs mode='subband'")
    colour = options.choice("chroma", ("4:2:0", "4:4:4", "4:0:0")[bool(lossless) :])
    if "crop" in given or colour == "4:0:0":
        from dstr.core.sources.part import part_of

        frame = part_of(frame, given.pop("crop", None), colour == "4:0:0")
    if deep or frame.format == GRAY:
        colour = "grey16" if deep else "grey"
    header = Header(frame.width, frame.height, mode, colour)
    if signed:
        from dstr.core.sources.unsigned import Unsigned

        frame, header.features = Unsigned(frame), SIGNED
    header.sampling = options.choice(
        "sampling", SAMPLINGS[: 1 if exact else 4 if mode == "fixed" else 2]
    )
    return frame, header


def encode(frame: Frame, given: dict[str, Any], packets: bool = False) -> Any:
    """A file, or an iterator of packets."""
    if given.get("key") is None:
        result = _at_any_size(frame, given, packets)
    else:
        from dstr.core.keying import with_key_if_it_helps

        result = with_key_if_it_helps(_at_any_size, frame, given, packets)
    return result.packets() if packets else result


def _at_any_size(frame: Frame, given: dict[str, Any], packets: bool) -> Any:
    """A budget that nothing else fits gets half sampling."""
    try:
        return _encode(frame, given, packets)
    except BudgetError as error:
        if given.get("sampling"):
            raise
        full = error
    try:
        return _encode(frame, dict(given, sampling="half"), packets)
    except ImportError:  # a board without the sampling modules
        raise full
    except BudgetError as half:
        raise half if half.smallest < full.smallest else full


def _encode(whole: Frame, given: dict[str, Any], packets: bool) -> Any:
    options = Options(given)
    frame, header = begin(whole, options)
    if options.given.pop("key", None):
        from dstr.core.keying import difference

        frame = difference(frame, header, whole, given)
    if header.sampling != "full":
        from dstr.core.sampling.reduce import reduce

        frame = reduce(frame, header.sampling)
    if packets:
        given = options.given
        if "max_packets" in given or "max_bytes" in given or "bpp" in given:
            from dstr.core.packets.budget import BudgetPacker

            return BudgetPacker(frame, header, options)
        from dstr.core.packets.encoder import Packer

        return Packer(frame, header, options)
    if header.mode == "compact":
        from dstr.core.compact.file import encode
    elif header.mode == "fixed":
        from dstr.core.fixed.encoder import encode
    else:
        from dstr.core.subband.encoder import encode
    return encode(frame, header, options)
