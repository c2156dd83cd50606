import csv
import sys

import numpy as np
from PIL import Image

from command_line import run
from dstr_tools.studies import STUDIES
from pictures import SHARED, needs_shared, photograph


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_no_name_lists_the_studies_and_a_wrong_one_is_bad_usage():
    assert [line.split()[0] for line in run("study").text.splitlines()] == list(STUDIES)
    assert "blocking" in run("study", "blocks", expect=2).errors


def test_each_picture_gets_a_table_and_a_figure_of_its_own(tmp_path):
    sources = tmp_path / "a.png", tmp_path / "A.tif"
    Image.fromarray(photograph(40, 40, colour=True)).save(sources[0])
    Image.fromarray(photograph(70, 40).astype(np.uint16) * 257).save(sources[1])
    out = tmp_path / "new" / "folder"
    outcome = run("study", "compaction", *sources, "--out", out)
    assert "in grey" in outcome.errors
    assert "8 bits" in outcome.errors
    for stem in "compaction-a", "compaction-A-2":
        rows = table(out / f"{stem}.csv")
        assert rows[0]["gain"] in outcome.text
        assert "published" not in rows[0]
        assert Image.open(out / f"{stem}.png").width > 400


def test_the_default_picture_is_scikit_images(tmp_path, monkeypatch):
    assert "astronaut" in run("study", "compaction", "--out", tmp_path).text
    monkeypatch.setitem(sys.modules, "skimage", None)
    assert (
        "name your own pictures" in run("study", "compaction", "--out", tmp_path, expect=1).errors
    )


def test_a_bad_picture_stops_the_run_before_anything_is_written(tmp_path):
    Image.fromarray(photograph()).save(tmp_path / "good.png")
    (tmp_path / "bad.png").write_text("no picture")
    sources = sorted(tmp_path.iterdir(), reverse=True)
    assert "bad.png" in run("study", "zonal", *sources, "--out", tmp_path, expect=1).errors
    assert len(list(tmp_path.iterdir())) == 2


@needs_shared
def test_the_published_figure_comes_with_the_picture_under_any_name(tmp_path):
    Image.open(SHARED / "classic/lena.png").convert("RGB").save(tmp_path / "x.bmp")
    assert "published" in run("study", "compaction", tmp_path / "x.bmp", "--out", tmp_path).text
    assert table(tmp_path / "compaction-x.csv")[0]["published"] == "6.73"
