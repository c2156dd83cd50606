"""A frame to a file: classify, gather statistics, allocate, and write the codes.

All but allocating take a pass over the frame. A zonal map needs only the last. So does a table
set, unless a budget makes the classes' populations matter beforehand.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.errors import too_small
from dstr.core.fixed.analysis import Analysis
from dstr.core.fixed.coder import Coder
from dstr.core.fixed.plan import Plan
from dstr.core.fixed.settings import choose
from dstr.core.fixed.side_information import write_side
from dstr.core.fixed.tiles import runs
from dstr.core.header import TRANSFORMS
from dstr.core.output import Output
from dstr.kernels.fixed.coder import HELD, HELD_COUNT, POSITION, pack_run
from dstr.kernels.fixed.layout import COUNT, GROUP_CELLS, TILE_BITS
from dstr.tables.fixed_coding import QUALITY_LEVELS

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.fixed.settings import Settings
    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Bytes

_NO_CODES = 255  # the level that no bit passes


def encode(frame: Frame, header: Header, options: Options) -> Bytes:
    output = Output(options)
    settings, tables, budget = _take_options(header, options)
    if settings.progressive:
        from dstr.core.fixed.progressive import code_progressively
    plan = Plan(frame, header, settings)
    analysis = Analysis(frame, plan)
    trained: list[bytes] = []
    if tables:
        from dstr.core.fixed.trained import read_trained

        trained = read_trained(plan, tables)
        if settings.classes > 1 and not budget and not settings.progressive:
            return _encode_in_one_pass(analysis, trained, output)

    if settings.classes > 1 and trained:
        for plane in runs(plan.planes):
            analysis.classify(plane, trained)
    elif settings.classes > 1:
        for plane in plan.planes:
            analysis.classify_plane(plane)
    plan.count_tiles()
    if plan.sends_statistics:
        analysis.gather_statistics()
    if budget:
        _fit(plan, budget)
    plan.allocate()

    out = output.need(plan.file_bytes())
    coder = Coder(pack_run, plan, analysis.places, out, header.size() + plan.side_bytes())
    if settings.progressive:
        code_progressively(coder, analysis.coefficients)
    else:
        for plane in runs(plan.planes):
            coder.code(analysis.coefficients(plane), plane)
    return _finish(coder, output)


def _take_options(header: Header, options: Options) -> tuple[Settings, Any, int]:
    """The settings, the table set if any, and the budget if any."""
    tables = None
    if "tables" in options.given:
        from dstr.core.table_sets import adopt

        tables = adopt(header, options)
        settings = choose(options, tables.SETTINGS)
    else:
        settings = choose(options)
        if settings.zonal:
            options.given.setdefault("transform", "dct")
        header.transform = options.choice("transform", TRANSFORMS[:5])
    quality_given = "quality" in options.given
    if settings.zonal and quality_given:
        raise ValueError("quality does not apply to a zonal map, whose size is fixed")
    quality, budget = options.rate(header.width * header.height)
    options.refuse_rest("fixed mode")
    if quality_given or not (budget or tables or settings.zonal):
        settings.level = _quality_level(quality, settings)
    return settings, tables, budget


def _quality_level(quality: int, settings: Settings) -> int:
    """Block 16 has coefficients half as large. The weaker methods need more bits for a PSNR."""
    level = QUALITY_LEVELS[quality - 1]
    level -= 16 * (settings.block == 16) + 12 * (settings.classes == 1)
    level -= 7 * (settings.allocation == "log-variance") + 4 * (settings.quantizer != "laplace")
    return max(level, 0)


def _fit(plan: Plan, budget: int) -> None:
    """Choose the lowest level whose file is within the budget; then as many ties as still are."""
    settings = plan.settings
    if not settings.zonal:
        settings.level = _NO_CODES
    if not _fits(plan, budget):
        raise too_small(budget, plan.header.width, plan.header.height, plan.file_bytes())
    if settings.zonal:
        return
    for bit in range(8):  # bisection, a bit at a time
        settings.level -= 0x80 >> bit
        if not _fits(plan, budget):
            settings.level += 0x80 >> bit
    for bit in range(12 if plan.sends_statistics else 0):  # there are 3072 cells at most
        plan.extra += 0x800 >> bit
        if plan.extra > len(plan.scales) or not _fits(plan, budget):
            plan.extra -= 0x800 >> bit


def _fits(plan: Plan, budget: int) -> bool:
    plan.allocate()
    return plan.file_bytes() <= budget


def _encode_in_one_pass(analysis: Analysis, trained: list[bytes], output: Output) -> Bytes:
    """The size depends on the classes. If the buffer proves too short, they are known by then."""
    plan = analysis.plan
    plan.allocate()
    most_bits = max(plan.groups[n * GROUP_CELLS + TILE_BITS] for n in range(plan.count))
    start = plan.header.size() + plan.side_bytes()
    out = output.guess(start + (len(plan.class_map) * most_bits >> 1) + 2)
    coder = Coder(pack_run, plan, analysis.places, out, start)
    fits = out is output.buffer
    for plane in runs(plan.planes):
        analysis.classify(plane, trained)
        fits = fits and coder.cursor[POSITION] + (plane[COUNT] * most_bits >> 3) + 2 <= len(out)
        if fits:
            coder.code(analysis.coefficients(plane), plane)
    if not fits:
        plan.count_tiles()
        del coder, out
        coder = Coder(pack_run, plan, analysis.places, output.need(plan.file_bytes()), start)
        for plane in runs(plan.planes):
            coder.code(analysis.coefficients(plane), plane)
    return _finish(coder, output)


def _finish(coder: Coder, output: Output) -> Bytes:
    """Pad the last code to a whole byte, and put the header and the side information in front."""
    plan, cursor, out = coder.plan, coder.cursor, output.buffer
    end = cursor[POSITION]
    if cursor[HELD_COUNT]:
        out[end] = (cursor[HELD] << (8 - cursor[HELD_COUNT])) & 0xFF
        end += 1
    plan.header.settings = plan.settings.pack()
    plan.header.pack_into(out)
    write_side(plan, out)
    return output.file(end)
