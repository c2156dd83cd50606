"""dstr on a board: the same options and the same bytes as `dstr` on the host.

    data = udstr.encode(frame, 320, 240, format=udstr.RGB565_BE, max_bytes=2000)
    frame, width, height = udstr.decode(data, format=udstr.GRAY)

Each call imports what it needs when it is first made, so a board loads nothing else.
"""

from micropython import const

from udstr.errors import BudgetError as BudgetError
from udstr.errors import DecodeError as DecodeError
from udstr.frame import Frame
from udstr.runtime import as_bytes

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from udstr.runtime import Bytes, Table

GRAY, GRAY16, RGB888, BGR888, RGB565_BE, RGB565_LE, YUYV, UYVY = range(8)


def encode(
    frame: "Table",
    width: int,
    height: int,
    format: int = GRAY,
    stride: "int | None" = None,
    **options: "Any",
) -> bytearray:
    source = Frame(width, height, format, stride).hold(as_bytes(frame))
    try:
        from udstr.encoding import encode

        return encode(source, options)
    except (ImportError, MemoryError) as error:
        raise explain(error, source)


def decode(
    data: "Table",
    format: "int | None" = None,
    out: "Bytes | None" = None,
    stride: "int | None" = None,
    **options: "Any",
) -> "tuple[Bytes, int, int]":
    """(frame, width, height). The frame is `out`, if given."""
    from udstr.decoding import decode, read_header, target_frame
    from udstr.options import Options

    stream = as_bytes(data)
    checked = Options(options)
    header = read_header(stream)
    target = target_frame(header, checked, format, stride)
    try:
        decode(stream, header, target, checked, None if out is None else writable(out))
    except (ImportError, MemoryError) as error:
        raise explain(error, target)
    return target.pixels if out is None else out, target.width, target.height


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
    source = Frame(width, height, format, stride).hold(as_bytes(frame))
    try:
        from udstr.interpolation.enlarging import enlarge

        target = enlarge(source, dict(options, factor=factor))
    except (ImportError, MemoryError) as error:
        raise explain(error, source)
    return target.pixels, target.width, target.height


def writable(buffer: "Bytes") -> "Bytes":
    cells = memoryview(buffer)
    try:
        cells[:1] = cells[:1]  # viper would write into read-only memory unasked
    except TypeError:
        raise ValueError("out is read-only; pass a bytearray")
    return as_bytes(buffer)


def explain(error: Exception, frame: Frame) -> Exception:
    """An error of the firmware's, in the caller's terms."""
    if isinstance(error, ImportError):
        return ValueError(f"this board lacks that option: it is host only or not copied ({error})")
    return MemoryError(f"the heap is too small for this {frame.width}x{frame.height} picture: {error}")
