"""Many files, or a folder, in one run."""

import json
import shutil
import threading
from pathlib import Path

import numpy as np
from PIL import Image

import dstr
from command_line import run
from dstr_tools.files import batch


def names_in(folder):
    return sorted(p.relative_to(folder).as_posix() for p in Path(folder).rglob("*") if p.is_file())


def copies_of_grey(*names):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy("grey.png", name)


def test_a_tree_goes_there_and_back():
    copies_of_grey("in/a.PNG", "in/day 2/b.v1.png", "in/.hidden.png", "in/notes.txt")
    errors = run("encode", "in", "coded", "--lossless").errors
    assert "passed over: 1" in errors
    assert "2/2" in errors
    assert names_in("coded") == ["a.dstr", "day 2/b.v1.dstr"]
    assert [json.loads(n)["width"] for n in run("info", "coded", "--json").text.splitlines()] == [
        48
    ] * 2
    run("decode", "coded", "out", "--to", "bmp")
    assert names_in("out") == ["a.bmp", "day 2/b.v1.bmp"]
    assert np.array_equal(Image.open("out/a.bmp"), Image.open("grey.png"))


def test_one_bad_file_does_not_stop_the_rest():
    Path("bad.png").write_bytes(b"no picture")
    errors = run("encode", "bad.png", "grey.png", "gone.png", "colour.png", "out", expect=1).errors
    assert all(part in errors for part in ("error: bad.png: ", "error: gone.png: ", "2 of 4"))
    assert names_in("out") == ["colour.dstr", "grey.dstr"]
    assert Path("out/colour.dstr").read_bytes() == dstr.encode(Image.open("colour.png"))
    assert "grey.dstr" in run("info", "bad.png", "out", expect=1).text


def test_no_two_outputs_share_a_name():
    sources = "x/a.png", "x/a.jpg", "y/a.png", "y/A.PNG", "y/b.png"
    copies_of_grey(*sources)
    run("encode", *sources, "x/a.png", "out")
    assert names_in("out") == ["A.PNG-3.dstr", "a.jpg.dstr", "a.png-2.dstr", "a.png.dstr", "b.dstr"]


def test_no_output_replaces_another_files_input():
    Path("a.dstr").write_bytes(data := dstr.encode(Image.open("grey.png")))
    Path("b.dstr").write_bytes(data)
    Path("b.png").symlink_to("a.dstr")
    assert "also an input" in run("decode", "a.dstr", "b.dstr", ".", expect=1).errors
    assert Path("a.dstr").read_bytes() == data


def test_a_slash_makes_a_folder_for_one_file():
    run("encode", "grey.png", "new/")
    assert names_in("new") == ["grey.dstr"]


def test_a_folder_with_nothing_to_do_is_an_error():
    Path("empty").mkdir()
    assert "no file" in run("encode", "empty", "out", expect=1).errors


def test_each_notice_names_its_file():
    for name in "abc":
        Image.new("LA", (4, 4)).save(f"{name}.png")
    errors = run("encode", "a.png", "b.png", "c.png", "out").errors
    assert all(f"notice: {name}.png: transparent" in errors for name in "abc")


def test_files_are_converted_at_the_same_time():
    all_started = threading.Barrier(3, timeout=60)
    jobs = [batch.Job(Path(name), Path("out", name)) for name in "abc"]
    assert batch.run(jobs, lambda job: all_started.wait(), threads=3)
