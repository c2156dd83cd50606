"""Generate the lookup tables and the device's modules from their one source."""

from pathlib import Path

from dstr_tools.firmware.installers import installer_files
from dstr_tools.generate.files import generated_in, package_folder, synchronise
from dstr_tools.tables.export import python_modules


def regenerate(write: bool = True, only: str = "") -> list[Path]:
    """The generated files that are stale, missing or left over. With `write`, they are mended.

    `only` narrows the work to sources whose module name holds it.
    """
    host, device = package_folder("dstr"), package_folder("udstr")
    tables = list(python_modules(host / "tables", device / "tables", only))
    stale = synchronise(tables, write)

    from dstr_tools.generate.device import device_modules  # kernels import the tables just written

    modules = [(device / path, text) for path, text in device_modules(only)]
    stale += synchronise(modules, write)
    wanted = {path for path, _ in tables + modules}
    for path in sorted((generated_in(host, only) | generated_in(device, only)) - wanted):
        stale.append(path)
        if write:
            path.unlink()
    if not only:
        stale += synchronise(installer_files(), write)  # they list what is above
    return stale
