"""dstr on a board: the same options and the same bytes as `dstr` on the host.

    data = udstr.encode(frame, 320, 240, format=udstr.RGB565_BE, max_bytes=2000)
    frame, width, height = udstr.decode(data, format=udstr.GRAY)

Each call imports what it needs when it is first made, so a board loads nothing else.
"""

from micropython import const

from udstr.core.errors import BudgetError as BudgetError
from udstr.core.errors import DecodeError as DecodeError
from udstr.core.errors import MissingKeyError as MissingKeyError
from udstr.runtime import tidy as _tidy

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Callable, Iterator  # noqa: UP035

    from udstr.runtime import Bytes, Table
    from udstr.core.streaming.encoder import RowEncoder

GRAY, GRAY16, RGB888, BGR888, RGB565_BE, RGB565_LE, YUYV, UYVY, JPEG = range(9)


def encode(
    frame: "Any",
    width: int,
    height: int,
    format: int = GRAY,
    stride: "int | None" = None,
    **options: "Any",
) -> "Bytes":
    """`frame` is a buffer, or a file: anything with `readinto` and `seek(0)`."""
    return _call("udstr.core.encoding", "encode_from", frame, width, height, format, stride, options)


def encode_packets(
    frame: "Any",
    width: int,
    height: int,
    packet_size: int = 222,
    format: int = GRAY,
    stride: "int | None" = None,
    **options: "Any",
) -> "Iterator[bytes]":
    """The packets, one at a time. Leave the frame as it is until the last has been taken."""
    options["packet_size"] = packet_size
    return _call(
        "udstr.core.encoding", "encode_from", frame, width, height, format, stride, options, True
    )


def fragments(data: "Table", size: int, parity: int = 0, start: int = 0) -> "Iterator[bytes]":
    """A file in pieces of at most `size` bytes, for a link with a checksum of its own."""
    return _call("udstr.core.fragments.cutter", "fragments", data, size, parity, start)


def read_request(message: "Table", piece: "Table") -> "list[int] | None":
    """The numbers that a gateway asks for, if `message` is about the picture of this piece."""
    return _call("udstr.core.fragments.requests", "read_request", message, piece)


def Encoder(
    width: int,
    height: int,
    write: "Callable[[bytes], Any]",
    format: int = GRAY,
    stride: "int | None" = None,
    **options: "Any",
) -> "RowEncoder":
    """Give it rows with `.write(rows)`, then `.close()`. It calls `write` as bytes are ready."""
    return _call(
        "udstr.core.streaming.encoder", "RowEncoder", write, width, height, format, stride, options
    )


def decode(
    data: "Table",
    format: "int | None" = None,
    out: "Bytes | None" = None,
    stride: "int | None" = None,
    **options: "Any",
) -> "tuple[Bytes, int, int]":
    """(frame, width, height). The frame is `out`, if given."""
    return _call("udstr.decoder", "decode", data, format, out, stride, options)


def decode_strips(
    data: "Table", format: "int | None" = None, stride: "int | None" = None, **options: "Any"
) -> "Iterator[tuple[int, memoryview]]":
    """(top row, whole rows), 8 or 16 rows at a time, in one buffer that is used again."""
    return _call("udstr.decoder", "decode_strips", data, format, stride, options)


def info(data: "Table") -> "dict[str, Any]":
    """Width, height, mode and the other fields that all headers have."""
    return _call("udstr.decoder", "info", data)


def enlarge(
    frame: "Table",
    width: int,
    height: int,
    factor: int = 2,
    format: int = GRAY,
    stride: "int | None" = None,
    **options: "Any",
) -> "tuple[Bytes, int, int]":
    """(frame, width, height), `factor` times as wide and as high, in the same format."""
    options["factor"] = factor
    return _call(
        "udstr.core.interpolation.enlarging", "enlarge_buffer", frame, width, height, format, stride, options
    )


def _call(module: str, name: str, *arguments: "Any") -> "Any":
    _tidy()
    try:
        return getattr(__import__(module, None, None, (name,)), name)(*arguments)
    except (ImportError, MemoryError, OverflowError) as error:
        from udstr.explaining import explain

        raise explain(error, arguments)
