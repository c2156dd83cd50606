"""What import-linter's contracts cannot say."""

import importlib
from graphlib import TopologicalSorter

import grimp
import pytest

from dstr_tools.generate.files import generated_in, package_folder


def test_no_circle_runs_through_a_packages_own_module():
    graph = grimp.build_graph("dstr", "udstr", "dstr_reference", "dstr_tools", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)


def test_in_udstr_every_folder_is_generated_and_no_loose_file_is():
    root = package_folder("udstr")
    assert generated_in(root) == set(root.glob("*/**/*.py"))


@pytest.mark.parametrize(
    "module, name",
    [
        ("dstr.images", "Notice"),
        ("dstr.jit", "running_kernels_on"),
        ("dstr_tools.precompile", "__doc__"),
        ("dstr_tools.verify.emulator", "Emulator"),
        ("dstr_tools.verify.golden", "update"),
        ("dstr_tools.verify.ranges", "RangeCheck"),
    ],
)
def test_the_import_paths_of_released_manuals_work(module, name):
    assert getattr(importlib.import_module(module), name)
