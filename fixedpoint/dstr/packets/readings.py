"""What a message from a link may be: a packet, a whole file, or else a fragment."""

from collections.abc import Iterator

from dstr.packets.reading import Packet, read_packet
from dstr.packets.reassembly.fragment import Fragment, read_file, read_fragment

RADIO_HEADER = 4  # bytes, as RadioHead and Adafruit's RFM drivers put in front


def read_piece(piece: bytes) -> Packet | Fragment:
    return read_file(piece) or read_fragment(piece) or read_packet(piece)


def framings(message: bytes) -> Iterator[bytes]:
    """As it is; then less a radio's header in front, a byte of signal strength behind, or both."""
    yield message
    yield message[RADIO_HEADER:]
    yield message[:-1]
    yield message[RADIO_HEADER:-1]
