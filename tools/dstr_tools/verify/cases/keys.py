"""The keys of the cases: files of a picture like the one that is coded."""

from typing import Any

import numpy as np

import dstr
from dstr.jit import running_kernels_on
from dstr_tools.verify.cases.pictures import Bytes

KINDS: dict[str, dict[str, Any]] = {
    "earlier": {"quality": 50},
    "fine": {"quality": 97},  # too fine to halve the difference from
    "coarse": {"quality": 15},
    "half": {"quality": 90, "sampling": "half"},
}


def key_file(kind: str, frame: Bytes, format: int) -> bytes:
    """An earlier or a fine key is shifted, and has an object that has since gone."""
    with running_kernels_on(lambda kernel, arguments: kernel.compiled(*arguments)):
        pixels = dstr.decode(dstr.encode(frame, format=format, quality=100)).copy()
        if kind in ("earlier", "fine"):
            pixels = np.roll(pixels, (1, -2), (0, 1))
            pixels[3:14, 9:20] ^= 0xA0
        return bytes(dstr.encode(pixels, **KINDS[kind]))
