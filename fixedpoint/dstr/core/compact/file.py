"""Encode a source of rows as a compact file."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.encoder import TileEncoder
from dstr.core.header import PERCEPTUAL, put_checksum
from dstr.core.output import Output
from dstr.kernels.checksum import CRC_BYTES

if TYPE_CHECKING:
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Bytes


def encode(frame: Frame, header: Header, options: Options) -> Bytes:
    output = Output(options)
    samples = frame.width * frame.height * (2 if header.colour == "4:4:4" else 1)
    encoder: TileEncoder
    if "max_bytes" in options.given or "bpp" in options.given:
        from dstr.core.compact.budget import BudgetEncoder

        encoder = BudgetEncoder(frame, header, options)
        encoder.out = output.guess(min(encoder.budget, 2 * samples + 256))
        size = encoder.fill()
    else:
        encoder = TileEncoder(frame, header, options)
        step = encoder.step << (header.features & PERCEPTUAL)  # as a plain one of that size
        encoder.out = output.guess(samples // (step // 8 + 45) * 72 + 256)  # for a very busy scene
        size = encoder.write()
    while size > len(encoder.out) or encoder.out is not output.buffer:
        del encoder.out
        encoder.out = output.need(size)
        size = encoder.write()
    header.settings = encoder.step
    header.pack_into(encoder.out)
    put_checksum(encoder.out, size - CRC_BYTES)
    return output.file(size)
