"""What a message from a link may be: a packet, a whole file, or else a fragment."""

from collections.abc import Iterator

from dstr.core.errors import DecodeError
from dstr.core.header import Header
from dstr.packets.reading import Packet, read_packet
from dstr.packets.reassembly.fragment import Fragment, read_file, read_fragment

RADIO_HEADER = 4  # bytes, as RadioHead and Adafruit's RFM drivers put in front


def read_piece(piece: bytes) -> Packet | Fragment:
    return read_file(piece) or read_fragment(piece) or read_packet(piece)


def is_checked(piece: bytes) -> bool:
    """Whether it is a packet or a whole file. A fragment alone cannot be told from junk."""
    try:
        return bool(read_file(piece) or (not read_fragment(piece) and read_packet(piece)))
    except DecodeError:
        return False


def check_size(header: Header, max_pixels: int) -> None:
    if header.width * header.height > max_pixels:
        raise DecodeError(
            f"the packet claims {header.width}x{header.height} pixels, more than the limit of "
            f"{max_pixels}; raise max_pixels to allow it"
        )


def framings(message: bytes) -> Iterator[bytes]:
    """As it is; then less a radio's header in front, a byte of signal strength behind, or both."""
    yield message
    yield message[RADIO_HEADER:]
    yield message[:-1]
    yield message[RADIO_HEADER:-1]
