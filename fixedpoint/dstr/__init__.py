"""dstr on the host: the integer codec that defines the format, compiled by Numba.

>>> data = dstr.encode(pixels, max_bytes=2000)
>>> pixels = dstr.decode(data)
"""

from dstr.api.files import Info, decode, encode, info
from dstr.api.interpolation import enlarge
from dstr.api.table_set import TableSet
from dstr.core.errors import BudgetError, DecodeError, MissingKeyError
from dstr.kernels.formats import (
    BGR888,
    GRAY,
    GRAY16,
    JPEG,
    RGB565_BE,
    RGB565_LE,
    RGB888,
    UYVY,
    YUYV,
)
from dstr.packets import Picture, Receiver, decode_packets, encode_packets, fragments, read_request

__all__ = [
    "BGR888",
    "GRAY",
    "GRAY16",
    "JPEG",
    "RGB565_BE",
    "RGB565_LE",
    "RGB888",
    "UYVY",
    "YUYV",
    "BudgetError",
    "DecodeError",
    "Info",
    "MissingKeyError",
    "Picture",
    "Receiver",
    "TableSet",
    "decode",
    "decode_packets",
    "encode",
    "encode_packets",
    "enlarge",
    "fragments",
    "info",
    "read_request",
]
