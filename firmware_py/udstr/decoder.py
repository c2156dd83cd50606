"""The bodies of `udstr.decode`, `decode_strips` and `info`, which a sender never loads."""

from micropython import const

from udstr.core import decoding, reading
from udstr.core.options import Options
from udstr.runtime import as_bytes, writable

_GRAY = const(0)
TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Iterator  # noqa: UP035

    from udstr.core.frame import Frame
    from udstr.core.header import Header
    from udstr.runtime import Bytes, Table


def decode(
    data: Table, format: int | None, out: Bytes | None, stride: int | None, given: dict[str, Any]
) -> tuple[Bytes, int, int]:
    stream, header, frame, options = _open(data, format, stride, given)
    decoding.decode(stream, header, frame, options, None if out is None else writable(out))
    return frame.pixels if out is None else out, frame.width, frame.height


def decode_strips(
    data: Table, format: int | None, stride: int | None, given: dict[str, Any]
) -> Iterator[tuple[int, memoryview]]:
    stream, header, frame, options = _open(data, format, stride, given)
    frame.owner = data
    from udstr.core.streaming.decoder import decode_strips

    return decode_strips(stream, header, frame, options)


def info(data: Table) -> dict[str, Any]:
    return reading.summary(reading.read_header(as_bytes(data)))


def _open(
    data: Table, format: int | None, stride: int | None, given: dict[str, Any]
) -> tuple[Table, Header, Frame, Options]:
    stream, options = as_bytes(data), Options(given)
    if options.flag("enhance"):
        raise ValueError("this board lacks enhance=True: it is host only")
    header = reading.read_header(stream)
    if format is None and header.colour != "grey16":
        format = _GRAY
    return stream, header, reading.target_frame(header, options, format, stride), options


