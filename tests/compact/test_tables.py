import hashlib
import json
import subprocess

import numpy as np
import pytest
from PIL import Image

import dstr
import dstr_reference
from command_line import run
from dstr.tables.compact import LOOKUP
from dstr_tools.firmware.micropython import run_script
from dstr_tools.training import train
from pictures import noise, photograph


def blinds(seed):
    """One camera's pictures, and unlike photographs: all their detail runs one way."""
    return np.repeat(noise(1, 96, seed=seed), 64, axis=0)


@pytest.fixture(scope="module", params=["compact", "fixed"])
def trained(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("camera")
    for seed in range(5):
        Image.fromarray(blinds(seed)).save(folder / f"{seed}.png")
    path = tmp_path_factory.mktemp("set") / "camera.json"
    outcome = run("tables", "train", folder, "--out", path, "--mode", request.param)
    assert "from 4 pictures" in outcome.text
    assert "held out: 1" in outcome.text
    return path


def test_trained_priors_save_bytes_on_a_new_picture_and_change_no_pixel():
    tables, pixels = train(map(blinds, range(4))), blinds(9)
    plain, data = dstr.encode(pixels), dstr.encode(pixels, tables=tables)
    assert len(data) < 0.95 * len(plain)
    assert np.array_equal(dstr.decode(data, tables=tables), dstr.decode(plain))
    assert np.abs(dstr_reference.decode(data, tables=tables) - 1.0 * dstr.decode(plain)).max() <= 1


def test_a_stream_names_its_set_and_refuses_any_other(trained):
    tables = dstr.TableSet.load(trained)
    data = dstr.encode(blinds(9), tables=tables)
    assert (dstr.info(data).tables, dstr.info(data).mode) == (tables.NAME.hex(), tables.MODE)
    with pytest.raises(dstr.DecodeError, match=f"needs table set {tables.NAME.hex()}, but none"):
        dstr.decode(data)
    other = train([photograph()], tables.MODE)
    with pytest.raises(dstr.DecodeError, match=f"but set {other.NAME.hex()} was given"):
        dstr.decode(data, tables=other)


def test_the_exported_module_gives_a_board_the_hosts_bytes(trained, tmp_path):
    run("tables", "export", trained, tmp_path / "camera.py")
    script = f"""
import sys, udstr
sys.path.append(".")
import camera
print(udstr.encode({blinds(9).tobytes()}, 96, 64, tables=camera).hex())
"""
    expected = dstr.encode(blinds(9), tables=dstr.TableSet.load(trained))
    assert run_script(script, tmp_path).strip() == expected.hex()


def test_the_c_headers_compile_and_hold_the_same_numbers(trained, tmp_path):
    tables = dstr.TableSet.load(trained)
    run("tables", "export", trained, tmp_path / "set.h")
    run("tables", "--format", "c", "--out", tmp_path / "tables.h")
    data = f"dstr_set_{tables.NAME.hex()}_data"
    (tmp_path / "main.c").write_text(f"""
#include <stdio.h>
#include "set.h"
#include "tables.h"
int main(void) {{
    fwrite({data}, 1, sizeof {data}, stdout);
    fwrite(dstr_compact_lookup, 1, sizeof dstr_compact_lookup, stdout);
}}
""")
    subprocess.run(["cc", "-std=c99", "-Wall", "-Werror", "main.c"], cwd=tmp_path, check=True)
    assert subprocess.check_output([tmp_path / "a.out"]) == tables.DATA + LOOKUP


def test_show_draws_the_set(trained):
    run("tables", "show", trained)
    assert len(Image.open(trained.with_suffix(".png")).getcolors(1 << 24)) > 50


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"version": 2}, "version 2"), ({"data": "00"}, "damaged"), ({"kind": 1}, "no table set")],
)
def test_a_bad_set_file_is_named(trained, tmp_path, change, cause):
    (tmp_path / "bad.json").write_text(json.dumps(json.loads(trained.read_text()) | change))
    with pytest.raises(ValueError, match=cause):
        dstr.TableSet.load(tmp_path / "bad.json")


def test_training_needs_a_picture_to_hold_out(tmp_path):
    Image.fromarray(blinds(0)).save(tmp_path / "only.png")
    outcome = run("tables", "train", tmp_path, "--out", tmp_path / "set.json", expect=1)
    assert "at least two pictures" in outcome.errors
    assert not (tmp_path / "set.json").exists()


def test_check_passes_a_fresh_export_and_fails_a_stale_one(tmp_path):
    path = tmp_path / "tables.json"
    run("tables", "--format", "json", "--out", path)
    assert json.loads(path.read_text())["compact.LOOKUP"]["values"] == list(LOOKUP)
    run("tables", "--format", "json", "--out", path, "--check")
    path.write_text(path.read_text().replace('"values": [', '"values": [1, '))
    assert "stale" in run("tables", "--format", "json", "--out", path, "--check", expect=1).text


def test_fit_repeats_itself_and_knows_other_pictures_from_the_built_in_ones(tmp_path):
    Image.fromarray(photograph(32, 24, colour=True)).save(tmp_path / "a.png")
    assert run("tables", "fit", tmp_path).text == run("tables", "fit", tmp_path).text
    assert "do not give" in run("tables", "fit", tmp_path, "--check", expect=1).errors


def test_a_version_1_file_keeps_its_name_for_ever(tmp_path):
    data = bytes(range(1, 203)) * 3
    name = hashlib.sha256(b"compact dct 0 " + data).hexdigest()[:8]
    (tmp_path / "set.json").write_text(
        '{"kind": "dstr table set", "version": 1, "mode": "compact", "transform": "dct", '
        f'"settings": 0, "name": "{name}", "data": "{data.hex()}"}}'
    )
    tables = dstr.TableSet.load(tmp_path / "set.json")
    assert dstr.info(dstr.encode(blinds(0), tables=tables)).tables == name
