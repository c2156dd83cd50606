"""The keys of the cases: files of a picture like the one that is coded."""

from typing import Any

import numpy as np

import dstr
from dstr.jit import running_kernels_on
from dstr_tools.verify.cases.pictures import Bytes

KINDS: dict[str, dict[str, Any]] = {
    "earlier": {"quality": 60},
    "fine": {"quality": 97},  # too fine to halve the difference from
    "same": {"quality": 70},
    "half": {"quality": 90, "sampling": "half"},
}


def key_file(kind: str, frame: Bytes, format: int) -> bytes:
    """An earlier or a fine key is shifted, and has an object that has since gone."""
    with running_kernels_on(lambda kernel, arguments: kernel.compiled(*arguments)):
        pixels = dstr.decode(dstr.encode(frame, format=format, quality=100))
        if kind in ("earlier", "fine"):
            rows, columns = np.arange(len(pixels)) - 1, np.arange(pixels.shape[1]) + 2
            pixels = pixels.take(rows, 0, mode="clip").take(columns, 1, mode="clip")
            pixels[1:7, 9:15] ^= 0xA0
        return bytes(dstr.encode(pixels, **KINDS[kind]))
