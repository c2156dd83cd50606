"""The checkout's package.json, for `mip`, and manifest.py, for freezing into a firmware."""

import json
import tomllib
from pathlib import Path

from dstr_tools.firmware.selection import all_modules
from dstr_tools.generate.files import banner, package_folder


def installer_files() -> list[tuple[Path, str]]:
    """Each file's path and text; none in an installed package, which has no checkout."""
    device = package_folder("udstr").parent
    checkout = device.parent
    if device.name != "firmware_py":
        return []
    project = tomllib.loads((checkout / "pyproject.toml").read_text("utf-8"))["project"]
    urls = ",\n".join(
        "    " + json.dumps([f"udstr/{path}", f"{device.name}/udstr/{path}"])
        for path in all_modules()
    )
    package = f'{{\n  "version": "{project["version"]}",\n  "urls": [\n{urls}\n  ]\n}}\n'
    manifest = (
        f"{banner('pyproject.toml')}"
        "# ruff: noqa: F821\n"
        "metadata(\n"
        f'    description="{project["description"]}",\n'
        f'    version="{project["version"]}",\n'
        f'    license="{project["license"]}",\n'
        ")\n"
        f'package("udstr", base_path="{device.name}", opt=3)\n'
    )
    return [(checkout / "package.json", package), (checkout / "manifest.py", manifest)]
