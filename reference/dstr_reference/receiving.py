"""Decode what a link delivered, whether packets or fragments."""

from collections.abc import Iterable
from typing import Any

from dstr_reference.arrays import Pixels
from dstr_reference.codec import decode
from dstr_reference.fragmentation import join
from dstr_reference.packets import decoder
from dstr_reference.packets.layout import check


def decode_packets(packets: Iterable[bytes], **options: Any) -> Pixels:
    """As `dstr.decode_packets`."""
    pieces = [bytes(piece) for piece in packets]
    if not pieces or any(piece[:2] == check(piece[2:]) for piece in pieces):
        return decoder.decode_packets(pieces, **options)
    file, is_whole = join(pieces)
    return decode(file, **options | ({} if is_whole else {"partial": True}))
