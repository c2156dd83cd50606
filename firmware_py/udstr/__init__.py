"""dstr on a board: the same options and the same bytes as `dstr` on the host.

    data = udstr.encode(frame, 320, 240, format=udstr.RGB565_BE, max_bytes=2000)
    frame, width, height = udstr.decode(data, format=udstr.GRAY)

Each call imports what it needs when it is first made, so a board loads nothing else.
"""

from micropython import const

from udstr.core.errors import BudgetError as BudgetError
from udstr.core.errors import DecodeError as DecodeError
from udstr.core.frame import Frame
from udstr.runtime import as_bytes

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Callable, Iterator  # noqa: UP035

    from udstr.runtime import Bytes, Table
    from udstr.core.streaming.encoder import RowEncoder

GRAY, GRAY16, RGB888, BGR888, RGB565_BE, RGB565_LE, YUYV, UYVY = range(8)


def encode(
    frame: "Table",
    width: int,
    height: int,
    format: int = GRAY,
    stride: "int | None" = None,
    **options: "Any",
) -> bytearray:
    source = _source(frame, width, height, format, stride)
    try:
        from udstr.core.encoding import encode

        return encode(source, options)
    except (ImportError, MemoryError) as error:
        raise explain(error, source)


def encode_packets(
    frame: "Table",
    width: int,
    height: int,
    packet_size: int = 222,
    format: int = GRAY,
    stride: "int | None" = None,
    **options: "Any",
) -> "Iterator[bytes]":
    """The packets, one at a time. Leave the frame as it is until the last has been taken."""
    source = _source(frame, width, height, format, stride)
    options["packet_size"] = packet_size
    try:
        from udstr.core.packets.encoder import encode_packets

        return encode_packets(source, options)
    except (ImportError, MemoryError) as error:
        raise explain(error, source)


def Encoder(
    width: int,
    height: int,
    write: "Callable[[bytes], Any]",
    format: int = GRAY,
    stride: "int | None" = None,
    **options: "Any",
) -> "RowEncoder":
    """Give it rows with `.write(rows)`, then `.close()`. It calls `write` as bytes are ready."""
    shape = Frame(width, height, format, stride)
    try:
        from udstr.core.streaming.encoder import RowEncoder

        return RowEncoder(shape, write, options)
    except (ImportError, MemoryError) as error:
        raise explain(error, shape)


def decode(
    data: "Table",
    format: "int | None" = None,
    out: "Bytes | None" = None,
    stride: "int | None" = None,
    **options: "Any",
) -> "tuple[Bytes, int, int]":
    """(frame, width, height). The frame is `out`, if given."""
    return _decoder().decode(data, format, out, stride, options)


def decode_strips(
    data: "Table", format: "int | None" = None, stride: "int | None" = None, **options: "Any"
) -> "Iterator[tuple[int, memoryview]]":
    """(top row, whole rows), 8 or 16 rows at a time, in one buffer that is used again."""
    return _decoder().decode_strips(data, format, stride, options)


def info(data: "Table") -> "dict[str, Any]":
    """Width, height, mode and the other fields that all headers have."""
    return _decoder().info(data)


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
    source = _source(frame, width, height, format, stride)
    try:
        from udstr.core.interpolation.enlarging import enlarge

        options["factor"] = factor
        target = enlarge(source, options)
    except (ImportError, MemoryError) as error:
        raise explain(error, source)
    return target.pixels, target.width, target.height


def _source(frame: "Table", width: int, height: int, format: int, stride: "int | None") -> Frame:
    source = Frame(width, height, format, stride).hold(as_bytes(frame))
    source.owner = frame
    return source


def _decoder() -> "Any":
    try:
        from udstr import decoder
    except ImportError as error:
        raise explain(error)
    return decoder


def explain(error: Exception, frame: "Frame | None" = None) -> Exception:
    """An error of the firmware's, in the caller's terms."""
    if frame is None or isinstance(error, ImportError):
        return ValueError(f"this board lacks that option: it is host only or not copied ({error})")
    if "executable" in str(error):
        return error
    return MemoryError(f"the heap is too small for this {frame.width}x{frame.height} picture")
