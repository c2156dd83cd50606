"""Work out lost bodies from parity packets.

Parity packet x holds the sum of body[y] / (x + y) over the data packets y, in GF(2**16). Every
square part of that Cauchy matrix has an inverse: its transpose, with rows and columns scaled.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np
from numpy.typing import NDArray

from dstr.kernels.fields import NARROW

ORDER = 0xFFFF  # of the field's multiplicative group
Elements = NDArray[np.int32]


def recover(bodies: Mapping[int, bytes], count: int) -> dict[int, bytes]:
    """The missing ones of bodies 0 to count - 1, given `count` bodies of data and parity."""
    size = (max(map(len, bodies.values())) + 1) & ~1
    padded = b"".join(body.ljust(size, b"\0") for body in bodies.values())
    symbols = np.frombuffer(padded, ">u2").reshape(count, size // 2).astype(np.int32)
    numbers = np.array(list(bodies), np.int32)
    is_data = numbers < count
    held, data, parity = numbers[is_data], symbols[is_data], numbers[~is_data]
    lost = np.setdiff1d(np.arange(count, dtype=np.int32), held)
    logs = _tables()[1]

    def log_scale(element: int, others: Elements, own: Elements) -> int:
        return int(logs[others ^ element].sum(dtype=int) - logs[own ^ element].sum(dtype=int))

    # What the lost bodies alone put into each parity packet.
    rest = symbols[~is_data] ^ [_combine(data, -logs[held ^ x]) for x in parity]
    scales = np.array([log_scale(x, lost, parity) for x in parity])
    found = {}
    for y in lost.tolist():
        body = _combine(rest, scales + log_scale(y, parity, lost) - logs[parity ^ y])
        found[y] = body.astype(">u2").tobytes().rstrip(b"\0")
    return found


def _combine(rows: Elements, log_weights: Elements) -> Elements:
    """The weighted sum of the rows."""
    powers, logs = _tables()
    products = np.where(rows, powers[(logs[rows] + log_weights[:, None]) % ORDER], 0)
    return np.asarray(np.bitwise_xor.reduce(products, axis=0))


@cache
def _tables() -> tuple[Elements, Elements]:
    """The powers of 2, and their logarithms. That of 0 is 0, which leaves it out of a product."""
    powers = [1]
    while len(powers) < ORDER:
        powers.append(powers[-1] << 1 ^ (NARROW if powers[-1] >> 15 else 0))
    logs = np.zeros(ORDER + 1, np.int32)
    logs[powers] = range(ORDER)
    return np.array(powers, np.int32), logs
