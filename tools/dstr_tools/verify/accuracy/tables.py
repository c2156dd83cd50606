"""The lookup tables: what the host and the device hold, against what the reference gives."""

from importlib import import_module

import numpy as np

from dstr_tools.tables import all_groups
from dstr_tools.verify.cases.jobs import Job, Target
from dstr_tools.verify.report.faults import Fault, first_difference
from dstr_tools.verify.report.rows import counted


def tables_agree(device: Target) -> str:
    on_device, count = [], 0
    for _, group in all_groups():
        module = import_module(f"dstr.tables.{group.name}")
        for table in group.tables:
            name, held = f"{group.name}.{table.name}", getattr(module, table.name)
            _compare(f"dstr.tables.{name}", held, table.cell, table.integers())
            count += 1
            if group.on_device and table.cell != "constant":
                job = Job("table", [], {"group": group.name, "name": table.name})
                on_device.append((f"udstr.tables.{name}", table, job))
    outcomes = device.run([job for _, _, job in on_device])
    for (name, table, _), outcome in zip(on_device, outcomes, strict=True):
        if isinstance(outcome, str):
            raise Fault(f"table {name}: {outcome}")
        _compare(name, outcome[0], table.cell, table.integers())
    return counted(count, f"tables, {len(on_device)} of them on MicroPython too")


def _compare(name: str, held: bytes | int | tuple[int, ...], cell: str, right: list[int]) -> None:
    if isinstance(held, bytes):
        found = np.frombuffer(held, np.dtype(cell).newbyteorder("<")).tolist()
    else:
        found = np.ravel(held).tolist()
    if found != right:
        raise Fault(f"table {name}: {first_difference(found, right, 'entry')}")
