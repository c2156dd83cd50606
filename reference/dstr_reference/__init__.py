"""dstr in floats, written like the mathematics. It shares no code with the integer codec."""

from dstr_reference.codec import decode, encode
from dstr_reference.container import DecodeError
from dstr_reference.fragmentation import fragments
from dstr_reference.interpolation import enlarge
from dstr_reference.packets import encode_packets
from dstr_reference.receiving import decode_packets

__all__ = [
    "DecodeError",
    "decode",
    "decode_packets",
    "encode",
    "encode_packets",
    "enlarge",
    "fragments",
]
