"""The bodies of `udstr.decode`, `decode_strips` and `info`, which a sender never loads."""

from micropython import const

from udstr.core.decoding import decode as decode_into
from udstr.core.reading import read_header, summary, target_frame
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
    decode_into(stream, header, frame, options, None if out is None else writable(out))
    return frame.pixels if out is None else out, frame.width, frame.height


def decode_strips(
    data: Table, format: int | None, stride: int | None, given: dict[str, Any]
) -> Iterator[tuple[int, memoryview]]:
    stream, header, frame, options = _open(data, format, stride, given)
    frame.owner = data
    from udstr.core.streaming.decoder import decode_strips

    return decode_strips(stream, header, frame, options)


def info(data: Table) -> dict[str, Any]:
    return summary(read_header(as_bytes(data)))


def _open(
    data: Table, format: int | None, stride: int | None, given: dict[str, Any]
) -> tuple[Table, Header, Frame, Options]:
    stream, options = as_bytes(data), Options(given)
    if options.flag("enhance"):
        raise ValueError("this board lacks enhance=True: it is host only")
    header = read_header(stream)
    if format is None and header.colour != "grey16":
        format = _GRAY
    return stream, header, target_frame(header, options, format, stride), options


