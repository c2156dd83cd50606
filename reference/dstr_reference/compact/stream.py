"""A compact file: the header, the range-coded tiles, and a checksum of both."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from dstr_reference.arrays import IntArray, Pixels, nearest
from dstr_reference.colour import plane_shapes, to_pixels
from dstr_reference.compact.coder import TileReader, TileWriter
from dstr_reference.compact.fitted import quality_steps, starting_models
from dstr_reference.compact.flags import Flags
from dstr_reference.compact.quantizer import COARSEST, FINEST, step_matrix
from dstr_reference.compact.tiles import M, Tile, tile_grid, tile_order
from dstr_reference.compact.transform import analyse, padded_planes, synthesise
from dstr_reference.container import PERCEPTUAL, WIDE, DecodeError, Header, checksum
from dstr_reference.options import BudgetError, Options
from dstr_reference.range_coder import RangeDecoder, RangeEncoder


def choose_coding(header: Header, options: Options) -> tuple[Header, Any]:
    """The header with its transform and tuning, and the table set that it names, if any."""
    tables, perceptual = options.given.pop("tables", None), options.flag("perceptual")
    transforms = ("dct", "dstr") if perceptual else ("dstr", "dct")
    if tables:
        if perceptual and not tables.SETTINGS & PERCEPTUAL:
            raise ValueError("the tables were trained with perceptual=False")
        perceptual = bool(tables.SETTINGS & PERCEPTUAL)
        header = replace(header, table_set=tables.NAME)
    transform = options.choice("transform", (tables.TRANSFORM,) if tables else transforms)
    options.choice("block", (M,))
    features = header.features | PERCEPTUAL * perceptual
    return replace(header, transform=transform, features=features), tables


def encode(pixels: Pixels, header: Header, options: Options) -> bytes:
    header, tables = choose_coding(header, options)
    difference = options.given.pop("key", None)
    quality, budget = options.rate(header.width * header.height)
    options.refuse_rest("compact mode")

    def write(step: int) -> bytes:
        stepped, sink = replace(header, settings=step), RangeEncoder()
        writer = TileWriter(starting_models(header, tables), header, sink)
        coded, flags = difference.at(stepped) if difference else (pixels, Flags(header))
        for tile, levels in quantized_tiles(coded, stepped):
            flags.write(sink, *flags.unit(tile))
            writer.write(tile, levels)
        data = stepped.write() + sink.finish()
        return data + checksum(data)

    if budget:
        return _fill(write, budget, pixels.shape[0] * pixels.shape[1])
    return write(quality_step(header, quality))


def quality_step(header: Header, quality: int) -> int:
    return max(quality_steps(header)[quality - 1] // (2 if header.features & WIDE else 1), FINEST)


def quantized_planes(pixels: Pixels, header: Header) -> list[IntArray]:
    return [
        analyse(plane, header, n) for n, plane in enumerate(padded_planes(pixels, header.colour))
    ]


def quantized_tiles(pixels: Pixels, header: Header) -> Iterator[tuple[Tile, list[int]]]:
    levels = quantized_planes(pixels, header)
    for tile in tile_order(pixels.shape[:2], header.colour, header.transform):
        sent = levels[tile.plane][tile.row + 1, tile.column + 1].ravel().tolist()
        yield tile, sent


def decode(data: bytes, header: Header, shape: tuple[int, int], options: Options) -> Pixels:
    tables, partial = options.given.pop("tables", None), options.flag("partial")
    flags = options.given.pop("flags", Flags(header))
    options.refuse_rest("compact mode")
    if header.table_set and header.table_set != getattr(tables, "NAME", None):
        raise DecodeError(f"the stream needs table set {header.table_set.hex()}")
    whole = len(data) > header.size + 3 and checksum(data[:-3]) == data[-3:]
    if not whole and not partial:
        raise DecodeError("the file is truncated or corrupted: its checksum does not match")

    source = RangeDecoder(data[header.size : -3 if whole else None])
    models = starting_models(header, tables if header.table_set else None)
    reader = TileReader(models, header, source)
    shapes = plane_shapes(*shape, header.colour)
    levels = [
        np.zeros((rows + 1, columns + 1, M, M), np.int64)
        for rows, columns in map(tile_grid, shapes)
    ]
    for tile in tile_order(shape, header.colour, header.transform):
        flags.read(source, *flags.unit(tile))
        sent = reader.read(tile)
        if (source.used if whole else source.position) > len(source.data):
            break
        levels[tile.plane][tile.row + 1, tile.column + 1].flat = sent
    if source.used != len(source.data) and not partial:
        raise DecodeError("the file is corrupted: its tiles do not end where it does")
    return rebuilt_pixels(levels, header, shape)


def rebuilt_pixels(levels: list[IntArray], header: Header, shape: tuple[int, int]) -> Pixels:
    planes = [
        nearest(synthesise(levels[n], step_matrix(header, n), header.transform))[:height, :width]
        for n, (height, width) in enumerate(plane_shapes(*shape, header.colour))
    ]
    return to_pixels([plane.astype(float) for plane in planes], header.colour)


def _fill(write: Callable[[int], bytes], budget: int, pixels: int) -> bytes:
    """Secant steps on 1 / size, which is nearly linear in the step, until 97% to 100% is used."""
    too_fine, fits, best = FINEST - 1, COARSEST + 1, b""
    target, step, before = 0.99 * budget, 128 * pixels / budget, (0.0, 0.0)
    for passes in range(64):
        if passes > 5 and too_fine >= FINEST and fits <= COARSEST:
            step = (too_fine + fits) / 2
        step = min(max(int(step), too_fine + 1), fits - 1)
        data = write(step)
        if len(data) > budget:
            too_fine = step
        else:
            fits, best = step, data
        if len(best) >= 0.97 * budget or fits - too_fine == 1:
            break
        slope = (1 / len(data) - before[1]) / (step - before[0])
        before = step, 1 / len(data)
        if slope > 0:
            step += (1 / target - before[1]) / slope
        else:
            step = step * 4 if len(data) > budget else step / 4
    if not best:
        raise BudgetError(budget, len(data))
    return best
