"""Where each code lies in the file, and the codes as bits."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from dstr_reference.arrays import IntArray
from dstr_reference.colour import plane_shapes


@dataclass(frozen=True)
class Tiling:
    """The tiles of all planes, numbered plane after plane and row by row."""

    grids: list[tuple[int, int]]  # each plane's rows and columns
    planes: IntArray  # each tile's plane
    order: IntArray  # the tiles as the file has them

    @classmethod
    def of(cls, shape: tuple[int, ...], colour: str, transform: str, block: int) -> "Tiling":
        """The file takes rows of tiles by the first row of pixels that needs them."""
        shapes = plane_shapes(shape[0], shape[1], colour)
        grids = [(-(-height // block), -(-width // block)) for height, width in shapes]
        planes = np.repeat(np.arange(len(grids)), [rows * columns for rows, columns in grids])
        row = np.concatenate([np.repeat(np.arange(rows), columns) for rows, columns in grids])
        top = row * block - (block // 2 if transform == "lot" else 0)
        top *= np.where((planes > 0) & (colour == "4:2:0"), 2, 1)
        return cls(grids, planes, np.argsort(top, kind="stable"))

    def starts(self, lengths: IntArray, progressive: bool) -> IntArray:
        """The first bit of each code, given its length; both by tile and zig-zag position."""
        axes: Literal["F", "C"] = "F" if progressive else "C"
        ordered = lengths[self.order]
        ends = np.cumsum(ordered.ravel(axes))
        starts = np.empty_like(lengths)
        starts[self.order] = ends.reshape(lengths.shape, order=axes) - ordered
        return starts


def write_codes(codes: IntArray, starts: IntArray, lengths: IntArray) -> bytes:
    """High bit first, padded with zeros to a whole byte."""
    bits = np.zeros(lengths.sum(), np.uint8)
    for n in range(lengths.max()):
        has = lengths > n
        bits[(starts + lengths - 1 - n)[has]] = codes[has] >> n & 1
    return np.packbits(bits).tobytes()


def read_codes(data: bytes, starts: IntArray, lengths: IntArray) -> IntArray:
    """Bits past the end of `data` read as zeros."""
    bits = np.unpackbits(np.frombuffer(data + b"\0", np.uint8), count=int(lengths.sum()) + 1)
    codes = np.zeros_like(lengths)
    for n in range(lengths.max()):
        has = lengths > n
        codes[has] = 2 * codes[has] + bits[starts[has] + n]
    return codes
