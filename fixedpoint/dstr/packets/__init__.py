"""Encode a picture as packets or fragments, and decode whichever of them arrive."""

import sys
import warnings
from collections.abc import Iterable
from typing import Unpack

import numpy as np

from dstr.api.files import DecodeOptions, EncodeOptions, Size, host_options, source_of
from dstr.core import encoding
from dstr.core.errors import DecodeError
from dstr.core.fragments import cutter
from dstr.core.fragments.requests import read_request
from dstr.images.pixels import Pixels
from dstr.packets.keys import as_keys
from dstr.packets.picture import Picture
from dstr.packets.readings import framings
from dstr.packets.receiver import Receiver
from dstr.runtime import Table, as_bytes

__all__ = ["Picture", "Receiver", "decode_packets", "encode_packets", "fragments", "read_request"]


def encode_packets(
    pixels: object,
    packet_size: int | None = 222,
    parity: int | None = 0,
    *,
    max_packets: int | None = None,
    format: int | None = None,
    size: Size | None = None,
    **options: Unpack[EncodeOptions],
) -> list[bytes]:
    """Packets of at most `packet_size` bytes, with `parity` more that mend as many losses.

    `pixels` and the options are those of `encode` in compact mode. `bpp`, `max_bytes` and
    `max_packets` bound all the packets together, parity included.
    """
    own = {"packet_size": packet_size, "parity": parity, "max_packets": max_packets}
    checked = host_options(own | options)
    return list(encoding.encode(source_of(pixels, format, size, checked), checked.given, True))


def fragments(data: Table, size: int, parity: int | None = 0, *, start: int = 0) -> list[bytes]:
    """A file in pieces of at most `size` bytes, with `parity` more that mend as many losses.

    If a link's limit falls midway, cut again: `start` leaves out the bytes already sent.
    """
    numbers = (n.item() if isinstance(n, np.generic) else n for n in (size, parity or 0, start))
    return list(cutter.fragments(data, *numbers))


def decode_packets(
    packets: Iterable[Table], *, format: int | None = None, **options: Unpack[DecodeOptions]
) -> Pixels:
    """Decode any of one picture's packets or fragments, in any order. Its key may be among them.

    A warning counts those that are corrupt.
    """
    if isinstance(packets, Table | str):
        raise TypeError(f"expected a list of packets, not {type(packets).__name__}")
    receiver = Receiver(sys.maxsize, sys.maxsize, max_pixels=options.pop("max_pixels", None))
    for packet in packets:
        receiver.add_one_of(framings(bytes(as_bytes(packet))))
    called = {picture.key_name for picture in receiver.pictures}
    pictures = [p for p in receiver.pictures if called.isdisjoint(as_keys(p.file or b""))]
    if not pictures:
        raise receiver.why_no_picture()
    if len(pictures) > 1:
        raise DecodeError(
            f"the packets are of {len(pictures)} pictures; a dstr.Receiver sorts them"
        )
    if receiver.dropped:
        warnings.warn(f"packets dropped: {receiver.dropped}; {receiver.last_error}", stacklevel=2)
    return pictures[0].pixels(format=format, **options)
