"""dstr in floats, written like the mathematics. It shares no code with the integer codec."""

from dstr_reference.codec import decode, encode
from dstr_reference.container import DecodeError
from dstr_reference.interpolation import enlarge
from dstr_reference.packets import decode_packets, encode_packets

__all__ = ["DecodeError", "decode", "decode_packets", "encode", "encode_packets", "enlarge"]
