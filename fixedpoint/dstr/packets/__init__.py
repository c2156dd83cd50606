"""Encode a picture as packets, and decode whichever of them arrive."""

import sys
import warnings
from collections.abc import Iterable
from typing import Unpack

from dstr.api.files import DecodeOptions, EncodeOptions, host_options
from dstr.core.errors import DecodeError
from dstr.core.packets import encoder
from dstr.core.reading import pixel_limit
from dstr.images.arrays import to_frame
from dstr.images.pixels import Pixels
from dstr.packets.picture import Picture
from dstr.packets.receiver import Receiver
from dstr.runtime import Table

__all__ = ["Picture", "Receiver", "decode_packets", "encode_packets"]


def encode_packets(
    pixels: object,
    packet_size: int | None = 222,
    parity: int | None = 0,
    *,
    max_packets: int | None = None,
    format: int | None = None,
    **options: Unpack[EncodeOptions],
) -> list[bytes]:
    """Packets of at most `packet_size` bytes, with `parity` more that mend as many losses.

    `pixels` and the options are those of `encode` in compact mode. `bpp`, `max_bytes` and
    `max_packets` bound all the packets together, parity included.
    """
    own = {"packet_size": packet_size, "parity": parity, "max_packets": max_packets}
    checked = host_options(own | options)
    limit = pixel_limit(checked)
    return list(encoder.encode_packets(to_frame(pixels, format, limit), checked.given))


def decode_packets(
    packets: Iterable[Table], *, format: int | None = None, **options: Unpack[DecodeOptions]
) -> Pixels:
    """Decode any of one picture's packets, in any order. A warning counts the corrupt ones."""
    if isinstance(packets, Table | str):
        raise TypeError(f"expected a list of packets, not {type(packets).__name__}")
    receiver = Receiver(sys.maxsize, sys.maxsize, max_pixels=options.pop("max_pixels", None))
    for packet in packets:
        receiver.add(packet)
    if not receiver.pictures:
        raise receiver.last_error or DecodeError("there is no packet to decode")
    if len(receiver.pictures) > 1:
        raise DecodeError(
            f"the packets are of {len(receiver.pictures)} pictures; a dstr.Receiver sorts them"
        )
    if receiver.dropped:
        warnings.warn(f"packets dropped: {receiver.dropped}; {receiver.last_error}", stacklevel=2)
    return receiver.pictures[0].pixels(format=format, **options)
