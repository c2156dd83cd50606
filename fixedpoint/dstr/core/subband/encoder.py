"""Encode a frame in subband mode."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.header import put_checksum
from dstr.core.output import Output
from dstr.core.subband.layout import LEVELS_SHIFT
from dstr.kernels.checksum import CRC_BYTES

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Bytes


def encode(frame: Frame, header: Header, options: Options) -> Bytes:
    output = Output(options)
    lossless = options.flag("lossless")
    # With nothing quantized, predicting the low band does as well as splitting it again.
    header.settings = (options.integer("levels", 1, 4, 1 if lossless else 4) - 1) << LEVELS_SHIFT
    if lossless:
        from dstr.core.subband.lossless import encode_body
    else:
        from dstr.core.subband.lossy import encode_body
    end = encode_body(frame, header, options, output)
    header.pack_into(output.buffer)
    put_checksum(output.buffer, end)
    return output.file(end + CRC_BYTES)
