"""From a file to a frame: hand over to its mode, and undo its sampling."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.key.sum import Sum
    from dstr.core.options import Options
    from dstr.runtime import Bytes, Table


def decode(
    data: Table, header: Header, frame: Frame, options: Options, out: Bytes | None = None
) -> Frame:
    if header.width * header.height >> 8 > len(data) and not options.given.get("partial"):
        from dstr.core.length import check_length  # few files are so short, so few boards load it

        check_length(data, header, options.given)
    if out is None:
        frame.allocate()
    else:
        frame.hold(out, exact=False)
    if header.key:
        keyed_rows(data, header, frame, options).fill(frame)
        return frame
    options.given.pop("key", None)  # an encoder that is given a key may not have used it
    if header.sampling == "full":
        decode_samples(data, header, frame, options)
    else:
        from dstr.core.sampling.restore import decode_sampled

        decode_sampled(
            lambda kept: decode_samples(data, header, kept, options), header, frame, options
        )
    if frame.signed:
        from dstr.core.signed import restore_signs

        restore_signs(frame)
    return frame


def keyed_rows(data: Table, header: Header, frame: Frame, options: Options) -> Sum:
    from dstr.core.key.decoder import open_rows

    return open_rows(data, header, frame, options, decode)


def decode_samples(data: Table, header: Header, frame: Frame, options: Options) -> None:
    """Fill a frame of the size that was coded."""
    if header.mode == "compact":
        from dstr.core.compact.decoder import decode
    elif header.mode == "fixed":
        from dstr.core.fixed.decoder import decode
    else:
        from dstr.core.subband.decoder import decode
    decode(data, header, frame, options)
