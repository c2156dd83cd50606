"""A wheel and a git URL each give a working `dstr`, away from the checkout and with no network."""

import os
import shlex
import subprocess
import sys
import sysconfig
from importlib.metadata import Distribution, distribution
from pathlib import Path

import numpy as np
import pytest
from packaging.requirements import Requirement
from PIL import Image

import dstr
from dstr_tools.firmware.selection import all_modules
from pictures import photograph

CHECKOUT = Path(__file__).resolve().parents[2]
EVERYTHING = Path(sysconfig.get_path("purelib"))
PIXELS = photograph(48, 32)


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def install(source, target):
    offline = "--no-deps", "--no-index", "--no-build-isolation", "--no-compile"
    call(sys.executable, "-m", "pip", "install", *offline, "--target", target, source)
    return target


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=CHECKOUT)
    return next(folder.glob("*.whl"))


@pytest.fixture
def git_url(tmp_path):
    """A repository of the files as they are now, committed or not."""
    repository = tmp_path / "repository"
    call("git", "init", "--bare", repository)
    git = "git", "--git-dir", repository, "--work-tree", CHECKOUT
    author = "-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"
    call(*git, "add", "--all", cwd=CHECKOUT)
    call(*git, *author, "commit", "--message", "Snapshot")
    return f"git+{repository.as_uri()}"


def dependencies_alone(installed, folder):
    """A folder of links to the packages that a plain install brings, and to no others."""
    folder.mkdir()
    waiting = [Distribution.at(next(installed.glob("*.dist-info")))]
    for package in waiting:
        for needed in map(Requirement, package.requires or ()):
            if not needed.marker or needed.marker.evaluate({"extra": ""}):
                waiting.append(distribution(needed.name))
    for package in waiting[1:]:
        for name in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
            if not (folder / name).exists():
                (folder / name).symlink_to(package.locate_file(name))
    return folder


def command_of(installed, dependencies, folder, **environment):
    """The installed script. With -S, Python cannot find the checkout through site-packages."""
    Image.fromarray(PIXELS).save(folder / "in.png")
    environment = os.environ | environment | {"PYTHONPATH": f"{installed}:{dependencies}"}
    environment.pop("NUMBA_CACHE_DIR", None)

    def run(line, expect=0):
        command = sys.executable, "-S", installed / "bin/dstr", *shlex.split(line)
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == expect, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


def assert_round_trip(run, folder):
    run("encode in.png a.dstr")
    run("decode a.dstr out.png")
    assert (folder / "a.dstr").read_bytes() == dstr.encode(PIXELS)
    assert np.array_equal(Image.open(folder / "out.png"), dstr.decode(dstr.encode(PIXELS)))


@pytest.mark.system
@pytest.mark.parametrize("source", ["wheel", "git_url"])
def test_an_install_encodes_decodes_bundles_and_verifies(source, request, tmp_path):
    installed = install(request.getfixturevalue(source), tmp_path / "site")
    for package in "dstr", "udstr", "dstr_reference", "dstr_tools":
        assert (installed / package / "py.typed").exists()
    assert all((installed / "udstr" / path).exists() for path in all_modules())
    run = command_of(installed, EVERYTHING, tmp_path)
    assert_round_trip(run, tmp_path)
    run("firmware --board rp2040 --out bundle")
    assert (tmp_path / "bundle/udstr/encoding.mpy").exists()
    run("verify --only '27x19 GRAY mode=compact transform=dstr'")


def test_a_gateway_runs_read_only_and_without_the_extra(wheel, tmp_path):
    installed = install(wheel, tmp_path / "site")
    # Root ignores permissions, but nobody can make a folder where a file stands.
    for package in list(installed.rglob("__init__.py")):
        (package.parent / "__pycache__").touch()
    home = str(installed / "dstr/__pycache__")
    dependencies = dependencies_alone(installed, tmp_path / "dependencies")
    assert not any((dependencies / name).exists() for name in ("scipy", "matplotlib", "unicorn"))
    run = command_of(installed, dependencies, tmp_path, HOME=home, XDG_CACHE_HOME=home)
    assert_round_trip(run, tmp_path)
    assert not list(tmp_path.rglob("*.nbi"))
    for line in "firmware --board rp2040 --out bundle", "verify", "tables --check":
        assert "extra `all`" in run(line, expect=1)
