"""Pixels to a file: transform, classify, allocate, quantize."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dstr_reference.arrays import FloatArray, IntArray, Pixels, nearest
from dstr_reference.colour import halve, plane_shapes, to_planes
from dstr_reference.container import Header
from dstr_reference.fixed.allocation import quality_level
from dstr_reference.fixed.classes import choose_classes, classify, measure
from dstr_reference.fixed.coder import Tiling, write_codes
from dstr_reference.fixed.quantizers import quantize
from dstr_reference.fixed.settings import TRANSFORMS, Settings, choose
from dstr_reference.fixed.side_information import Plan, write_side
from dstr_reference.fixed.statistics import UNIT, Statistics
from dstr_reference.fixed.trained import read_trained
from dstr_reference.fixed.transforms import forward
from dstr_reference.options import BudgetError, Options
from dstr_reference.transforms import zigzag


def encode(pixels: Pixels, header: Header, options: Options) -> bytes:
    tables = options.given.pop("tables", None)
    settings = choose(options, tables and Settings.read(tables.SETTINGS))
    if tables:
        if tables.MODE != "fixed":
            raise ValueError(f"the tables were trained for {tables.MODE} mode, not fixed")
        transform = options.choice("transform", (tables.TRANSFORM,))
        header = replace(header, table_set=tables.NAME)
    else:
        transform = options.choice(
            "transform", ("dct", *TRANSFORMS) if settings.zonal else TRANSFORMS
        )
    if settings.zonal and "quality" in options.given:
        raise ValueError("quality does not apply to a zonal map, whose size is fixed")
    own_level = settings.zonal or (tables and "quality" not in options.given)
    quality, budget = options.rate(header.width * header.height)
    options.refuse_rest("fixed mode")
    if quality and not own_level:
        settings = replace(settings, level=quality_level(quality, settings))

    header = replace(header, transform=transform)
    tiles, plan = analyse(pixels, header, settings, tables and read_trained(tables))
    if budget:
        plan = fit(plan, budget, lambda plan: file_size(plan, header), ties=not tables)
    lengths = plan.lengths()
    starts = plan.tiling.starts(lengths, settings.progressive)
    return (
        replace(header, settings=plan.settings.write()).write()
        + write_side(plan, header)
        + write_codes(quantize_tiles(tiles, plan), starts, lengths)
    )


def padded_planes(pixels: Pixels, colour: str, block: int) -> list[FloatArray]:
    """Planes of whole numbers and whole tiles, as if the last row and column went on."""
    padding = [(0, 2 * block)] * 2 + [(0, 0)] * (pixels.ndim - 2)
    padded = np.pad(pixels, padding, mode="edge").astype(np.uint8)
    y, *chroma = map(nearest, to_planes(padded, "4:4:4"))
    planes = [y, *(nearest(halve(c.astype(float))) if colour == "4:2:0" else c for c in chroma)]
    shapes = plane_shapes(pixels.shape[0], pixels.shape[1], colour)
    return [
        plane[: height + -height % block, : width + -width % block].clip(0, 255).astype(float)
        for plane, (height, width) in zip(planes, shapes, strict=True)
    ]


def scan(plane: FloatArray, transform: str, block: int) -> FloatArray:
    """A row for each tile, with its coefficients in zig-zag order.

    They are rounded to the format's unit. No level is 0, so the sign of a zero would show.
    """
    tiles = forward(plane, transform, block).reshape(-1, block**2)[:, zigzag(block)]
    return np.asarray(UNIT * nearest(tiles / UNIT), float)


def analyse(
    pixels: Pixels,
    header: Header,
    settings: Settings,
    trained: tuple[list[list[int]], list[Statistics]] | None = None,
) -> tuple[FloatArray, Plan]:
    """The coefficients of all planes, and their classes and statistics."""
    all_tiles, all_classes, statistics = [], [], []
    for n, plane in enumerate(padded_planes(pixels, header.colour, settings.block)):
        tiles = scan(plane, header.transform, settings.block)
        measures = measure(plane, tiles, settings)
        classes = (
            classify(measures, trained[0][n]) if trained else choose_classes(measures, settings)
        )
        statistics += [Statistics.of_tiles(tiles[classes == c]) for c in range(settings.classes)]
        all_tiles.append(tiles)
        all_classes.append(classes)
    if trained:
        statistics = trained[1][: len(statistics)]
    tiling = Tiling.of(pixels.shape, header.colour, header.transform, settings.block)
    plan = Plan(settings, header.colour, tiling, np.concatenate(all_classes), statistics)
    return np.concatenate(all_tiles), plan


def code_bytes(plan: Plan) -> int:
    """The size of the coefficients' codes, which is all that the papers count."""
    totals = np.array([coding.bits.sum() for coding in plan.codings()])
    return -(-int(totals[plan.groups()].sum()) // 8)


def file_size(plan: Plan, header: Header) -> int:
    return header.size + len(write_side(plan, header)) + code_bytes(plan)


def fit(plan: Plan, budget: int, size: Callable[[Plan], int], ties: bool = True) -> Plan:
    """The lowest level whose size is within the budget; then as many ties as still are."""

    def at(level: int, extra: int = 0) -> Plan:
        if plan.settings.zonal:
            return plan
        return replace(plan, settings=replace(plan.settings, level=level), extra=extra)

    if size(at(255)) > budget:
        raise BudgetError(budget, size(at(255)))
    level = bisect_left(range(255), True, key=lambda level: size(at(level)) <= budget)
    cells = len(plan.statistics) * plan.settings.block**2 if ties else 0
    extra = bisect_left(range(cells), True, key=lambda n: size(at(level, n + 1)) > budget)
    return at(level, extra)


def quantize_tiles(tiles: FloatArray, plan: Plan) -> IntArray:
    codes = np.zeros(tiles.shape, np.int64)
    for group, coding in enumerate(plan.codings()):
        members = np.flatnonzero(plan.groups() == group)
        values = (tiles[members] - coding.centres) / coding.widths
        for k in np.flatnonzero(coding.bits):
            codes[members, k] = quantize(values[:, k], coding.quantizers[k], coding.bits[k])
    return codes
