"""The checkout's package.json, for `mip`, and manifest.py, for freezing into a firmware."""

import json
import tomllib
from pathlib import Path

from dstr_tools.firmware.selection import all_modules
from dstr_tools.generate.files import banner, package_folder

# Only the command line of the firmware's build tells a manifest the processor.
_MANIFEST = """\
# ruff: noqa: F821
import sys

metadata(
    description="{description}",
    version="{version}",
    license="{license}",
)

BYTECODE = [
{bytecode}]
VIPER = [
{viper}]

# MicroPython aligns frozen armv6m code to 2 bytes, and viper's constants there need 4. So viper
# is frozen only for a processor that is known to be another.
is_safe = any("-march=" in word and "armv6m" not in word for word in sys.argv)
package("udstr", files=BYTECODE + VIPER * is_safe, base_path="{base}", opt=3)
"""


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
    lines = {path: f'    "{path}",\n' for path in all_modules()}
    viper = "".join(lines.pop(path) for path in all_modules() if path.startswith("viper/"))
    manifest = banner("pyproject.toml") + _MANIFEST.format(
        bytecode="".join(lines.values()), viper=viper, base=device.name, **project
    )
    return [(checkout / "package.json", package), (checkout / "manifest.py", manifest)]
