"""Each transform is a table of weights. A board loads only the one that it is asked for."""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dstr.runtime import Uint16s


def load_weights(transform: str, block: int, inverse: bool) -> Uint16s:
    """A copy of the table, since bytes need not be aligned."""
    if transform == "dstr":
        from dstr.tables.fixed_dstr import FORWARD_8, FORWARD_16, INVERSE_8, INVERSE_16
    elif transform == "dct":
        from dstr.tables.fixed_dct import FORWARD_8, FORWARD_16, INVERSE_8, INVERSE_16
    elif transform == "lot":
        from dstr.tables.fixed_lot import FORWARD_8, FORWARD_16, INVERSE_8, INVERSE_16
    elif transform == "dst":
        from dstr.tables.fixed_dst import FORWARD_8, FORWARD_16, INVERSE_8, INVERSE_16
    else:
        from dstr.tables.fixed_hadamard import FORWARD_8, FORWARD_16, INVERSE_8, INVERSE_16
    tables = (INVERSE_8, INVERSE_16) if inverse else (FORWARD_8, FORWARD_16)
    return array("H", tables[block >> 4])
