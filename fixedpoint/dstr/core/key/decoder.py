"""Put together what decodes a keyed stream."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.rows import DecodedRows
from dstr.core.errors import MissingKeyError
from dstr.core.frame import Frame
from dstr.core.key.match import read_match
from dstr.core.key.opening import Key
from dstr.core.key.prediction import Prediction
from dstr.core.key.sum import FlaggedDecoder, Sum
from dstr.kernels.formats import GRAY, RGB888

if TYPE_CHECKING:
    from collections.abc import Callable

    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Table


def take_key(header: Header, options: Options) -> Key:
    """The `key` option, which must be the one that the header names."""
    file, name = options.given.pop("key", None), header.key[:3]
    key = None if file is None else Key(file, options.given.get("tables"))
    if key is None or key.name != name:
        given = "none was given" if key is None else "key %s was given" % key.name.hex()
        error = MissingKeyError(
            f"the stream needs key {name.hex()}, the file that ends in those bytes, but {given}"
        )
        error.name = name.hex()
        raise error
    return key


def difference_frame(header: Header) -> Frame:
    return Frame(header.width, header.height, GRAY if header.colour == "grey" else RGB888)


def open_rows(
    data: Table, header: Header, frame: Frame, options: Options, decode: Callable[..., Frame]
) -> Sum:
    key = take_key(header, options)
    tiles = FlaggedDecoder(data, header, difference_frame(header), options)
    rows = key.rows(tiles.frame.format, False, decode)
    return Sum(
        frame, DecodedRows(tiles), Prediction(rows, read_match(header), frame.width), tiles.flags
    )
