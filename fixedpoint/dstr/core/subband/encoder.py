"""Encode a frame in subband mode."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.header import put_checksum
from dstr.core.output import Output
from dstr.kernels.checksum import CRC_BYTES

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Bytes


def encode(frame: Frame, header: Header, options: Options) -> Bytes:
    output = Output(options)
    if "max_error" in options.given:
        from dstr.core.subband.bounded.encoder import encode_body
    elif options.flag("lossless"):
        from dstr.core.subband.lossless import encode_body
    else:
        from dstr.core.subband.lossy import encode_body
    end = encode_body(frame, header, options, output)
    header.pack_into(output.buffer)
    put_checksum(output.buffer, end)
    return output.file(end + CRC_BYTES)
