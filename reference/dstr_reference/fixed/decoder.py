"""A file to pixels: allocate as the encoder did, dequantize, and invert the transform."""

import numpy as np
from numpy.typing import NDArray

from dstr_reference.arrays import FloatArray, IntArray, Pixels
from dstr_reference.colour import plane_shapes, to_pixels
from dstr_reference.container import DecodeError, Header
from dstr_reference.fixed.coder import Tiling, read_codes
from dstr_reference.fixed.quantizers import dequantize
from dstr_reference.fixed.settings import TRANSFORMS, Settings
from dstr_reference.fixed.side_information import Plan, read_side
from dstr_reference.fixed.trained import read_trained
from dstr_reference.fixed.transforms import inverse
from dstr_reference.options import Options
from dstr_reference.transforms import zigzag


def decode(data: bytes, header: Header, shape: tuple[int, int], options: Options) -> Pixels:
    settings = Settings.read(header.settings)
    area = settings.block**2
    tables = options.given.pop("tables", None)
    may_be_cut = options.flag("partial") or settings.progressive
    keep = options.integer("keep", 1, area, area)
    options.refuse_rest("fixed mode")
    if header.transform not in TRANSFORMS or header.colour == "grey16":
        raise DecodeError(f"fixed mode has no {header.colour} {header.transform}")
    if header.table_set and header.table_set != getattr(tables, "NAME", None):
        raise DecodeError(f"the stream needs table set {header.table_set.hex()}")

    tiling = Tiling.of(shape, header.colour, header.transform, settings.block)
    plan, at = read_side(data, header, tiling, read_trained(tables)[1] if header.table_set else [])
    tiles, size = np.zeros((len(tiling.planes), area)), at
    if plan:
        lengths = plan.lengths()
        size += -(-int(lengths.sum()) // 8)
        starts = tiling.starts(lengths, settings.progressive)
        arrived = (starts + lengths <= 8 * (len(data) - at)) & (np.arange(area) < keep)
        tiles = dequantize_tiles(read_codes(data[at:], starts, lengths), arrived, plan)
    if len(data) > size or (len(data) < size and not may_be_cut):
        raise DecodeError(f"the file is truncated or too long: {len(data)} bytes, not {size}")
    return rebuild(tiles, tiling, header, shape)


def dequantize_tiles(codes: IntArray, arrived: NDArray[np.bool_], plan: Plan) -> FloatArray:
    """A coefficient with no code is 0, and a DC with none is its centre."""
    tiles = np.zeros(codes.shape)
    for group, coding in enumerate(plan.codings()):
        members = plan.groups() == group
        tiles[members, 0] = coding.centres[0]
        for k in np.flatnonzero(coding.bits):
            known = members & arrived[:, k]
            values = dequantize(codes[known, k], coding.quantizers[k], coding.bits[k])
            tiles[known, k] = coding.centres[k] + coding.widths[k] * values
    return tiles


def rebuild(tiles: FloatArray, tiling: Tiling, header: Header, shape: tuple[int, int]) -> Pixels:
    """The picture, from a row of coefficients in zig-zag order for each tile."""
    block = round(np.sqrt(tiles.shape[1]))
    unscanned = tiles[:, np.argsort(zigzag(block))]
    planes = []
    for n, (height, width) in enumerate(plane_shapes(*shape, header.colour)):
        grid = unscanned[tiling.planes == n].reshape(*tiling.grids[n], block, block)
        planes.append(np.rint(inverse(grid, header.transform)[:height, :width]))
    return to_pixels(planes, header.colour)
