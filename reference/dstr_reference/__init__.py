"""dstr in floats, written like the mathematics. It shares no code with the integer codec."""

from dstr_reference.codec import decode, encode
from dstr_reference.container import DecodeError

__all__ = ["DecodeError", "decode", "encode"]
