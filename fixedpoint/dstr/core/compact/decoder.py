"""Decode a compact file into a frame."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.steps import FINEST
from dstr.core.compact.walk import Walk
from dstr.core.errors import DecodeError
from dstr.core.header import PERCEPTUAL
from dstr.core.reading import is_sealed, trained_tables
from dstr.kernels.checksum import CRC_BYTES
from dstr.kernels.compact.state import CHROMA_RECORDS, PENDING, ROOM, STOP, TOP
from dstr.kernels.compact.window import CHROMA_LINES, CHROMA_ROWS
from dstr.kernels.range_coder import LOOKAHEAD, POSITION, start_decoding

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Bytes, Table


def describe(header: Header) -> dict[str, Any]:
    return {
        "block": 8,
        "step": header.settings / 64,
        "perceptual": bool(header.features & PERCEPTUAL),
    }


def decode(data: Table, header: Header, frame: Frame, options: Options) -> None:
    decoder = TileDecoder(data, header, frame, options)
    decoder.run(frame.pixels, 0, decoder.total)


def sample_buffer(walk: Walk) -> bytearray:
    """The decoded tiles. Its chroma rows start neutral, which is how a grey picture leaves them."""
    samples = bytearray(CHROMA_LINES + (walk.work[CHROMA_RECORDS] * 16 if walk.slots == 6 else 0))
    for n in range(CHROMA_ROWS, CHROMA_LINES):
        samples[n] = 128
    return samples


class TileDecoder(Walk):
    """Checks the whole file first. With `partial`, what lies past the data comes out grey."""

    def __init__(self, data: Table, header: Header, frame: Frame, options: Options) -> None:
        tables = trained_tables(header, options)
        self.partial = options.flag("partial")
        options.refuse_rest("decoding compact mode")
        if header.settings < FINEST:
            raise DecodeError(f"the header is damaged: no step is as fine as {header.settings}/64")
        whole = is_sealed(data, header)
        if not whole and not self.partial:
            raise DecodeError(
                "the file is truncated or corrupted: its checksum does not match; "
                "partial=True decodes what is there"
            )
        super().__init__(frame, header, tables)
        self.data = data
        self.samples = sample_buffer(self)
        self.end = len(data) - CRC_BYTES if whole else len(data)
        self.work[ROOM] = self.end + LOOKAHEAD if whole else self.end
        self.rewind()
        if self.border:
            from dstr.kernels.compact.decode import decode_dstr_tiles

            self.kernel = decode_dstr_tiles
        else:
            from dstr.kernels.compact.decode import decode_dct_tiles

            self.kernel = decode_dct_tiles

    def rewind(self) -> None:
        self.start(self.header.settings)
        start_decoding(self.work, self.data, self.header.size(), self.end)

    def run(self, pixels: Bytes, top: int, stop: int) -> None:
        """Decode up to tile `stop`, into a buffer that starts with row `top`."""
        work = self.work
        work[TOP] = top
        work[STOP] = stop
        while self.kernel(
            work,
            0,
            self.models,
            self.marks,
            self.edges,
            self.lookup,
            self.samples,
            pixels,
            self.data,
        ):
            if not self.partial:
                raise DecodeError("the file is corrupted: it ends before its last tile")
            work[PENDING] = 1
        if stop == self.total and work[POSITION] != work[ROOM] and not self.partial:
            raise DecodeError("the file is corrupted: it goes on after its last tile")
