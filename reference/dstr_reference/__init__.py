"""dstr in floats, written like the mathematics. It shares no code with the integer codec."""

from dstr_reference.codec import decode, encode
from dstr_reference.container import DecodeError
from dstr_reference.interpolation import enlarge

__all__ = ["DecodeError", "decode", "encode", "enlarge"]
