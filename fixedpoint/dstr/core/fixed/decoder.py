"""A file to a frame: allocate as the encoder did, read the codes, and invert the transform."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.errors import DecodeError
from dstr.core.fixed.coder import Coder
from dstr.core.fixed.plan import Plan
from dstr.core.fixed.settings import Settings
from dstr.core.fixed.side_information import read_side
from dstr.core.fixed.synthesis import Synthesis
from dstr.core.fixed.tiles import run_cells, run_key, runs, zigzag_places
from dstr.core.reading import trained_tables
from dstr.kernels.fixed.coder import KEEP, unpack_run
from dstr.kernels.fixed.layout import ROW, ROWS

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Table


def describe(header: Header) -> dict[str, Any]:
    return Settings(header.settings).describe()


def read_plan(data: Table, header: Header, frame: Frame, options: Options) -> tuple[Plan, int]:
    """The plan, and where the codes start. It checks the file's length, and needs no pixels."""
    settings = Settings(header.settings)
    tables = trained_tables(header, options)
    may_be_cut = options.flag("partial") or settings.progressive
    plan = Plan(frame, header, settings)
    if tables:
        from dstr.core.fixed.trained import read_trained

        read_trained(plan, tables)
    start = read_side(plan, data)
    if start <= len(data):
        plan.count_tiles()
        plan.allocate()
        _check_size(data, start + plan.code_bytes(), may_be_cut)
    elif may_be_cut:
        plan = Plan(frame, header, settings)  # nothing is known yet, which decodes as grey
    else:
        raise DecodeError(f"the file is truncated in its side information, at {len(data)} bytes")
    return plan, start


def decode(data: Table, header: Header, frame: Frame, options: Options) -> None:
    plan, start = read_plan(data, header, frame, options)
    settings = plan.settings
    keep = options.integer("keep", 1, settings.area, settings.area)
    options.refuse_rest("fixed mode")
    coder = Coder(unpack_run, plan, zigzag_places(plan.planes[0], True), data, start)
    coder.cursor[KEEP] = keep
    held = None
    if settings.progressive:
        from dstr.core.fixed.progressive import read_progressively

        held = read_progressively(coder)
    synthesis = Synthesis(frame, plan.planes, header.transform)
    cells = run_cells(plan.planes[0], True)
    for plane in runs(plan.planes, synthesis.more_tiles):
        if plane[ROW] == plane[ROWS]:  # a LOT's last samples, which weigh no more coefficients
            synthesis.add(cells, plane)
        elif held:
            synthesis.add(held[run_key(plane)], plane)
        else:
            coder.code(cells, plane)
            synthesis.add(cells, plane)
    synthesis.store(frame.height)


def _check_size(data: Table, whole: int, may_be_cut: bool) -> None:
    size = len(data)
    if any(memoryview(data)[whole:]):  # zeros are a link's padding
        raise DecodeError(f"the file has {size} bytes, but its picture ends at {whole}")
    if size < whole and not may_be_cut:
        raise DecodeError(
            f"the file is truncated: {size} bytes of {whole}; partial=True decodes what arrived"
        )
