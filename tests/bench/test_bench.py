"""The benchmarks run, and those targets that are no timings hold."""

import json

import numpy as np
import pytest
from PIL import Image

from command_line import run
from dstr_tools.bench import size
from dstr_tools.bench.bench import Bench
from dstr_tools.bench.result import Result
from dstr_tools.firmware.bundle import compact_encode_sizes
from dstr_tools.measures.metrics import psnr
from pictures import SHARED, needs_shared, photograph


def test_json_gives_each_figure_with_its_target(tmp_path):
    Image.fromarray(photograph(320, 240, colour=True)).save(tmp_path / "own.png")
    rows = json.loads(run("bench", "budget", "lossless", "--pictures", tmp_path, "--json").text)
    figures = {row["name"]: row for row in rows}
    assert figures["least share of a budget used"]["met"] is True
    assert figures["dstr: size"]["value"] < figures["PNG: size"]["value"]


def test_a_missed_target_shows_and_fails_a_check(monkeypatch):
    results = [Result("large", 2, at_most=1), Result("small", 2, at_least=1), Result("free", 2)]
    monkeypatch.setattr("dstr_tools.bench.budget.run", lambda _: results)
    assert "targets: 1 met, 1 missed" in run("bench", "budget", "--check", expect=1).text


def test_half_the_bytes_at_every_quality_is_a_bd_rate_of_minus_50():
    anchor = np.array([[[0.25, 26], [0.5, 29], [1, 33], [2, 38]]])
    assert size.bd_rate(anchor, anchor * [0.5, 1], 1) == pytest.approx(-50)


@needs_shared
@pytest.mark.parametrize("kind", ["grey", "colour"])
def test_compact_mode_is_as_small_as_promised(kind, tmp_path):
    pictures = Bench([SHARED], tmp_path).pictures("qvga", colour=kind == "colour")
    anchors = size.measure(size.CODECS["JPEG"], pictures, [psnr])
    for name in "DSTr", "DCT":
        curves = size.measure(size.CODECS[name], pictures, [psnr])
        assert size.bd_rate(anchors, curves, 1) <= size.TARGETS[kind]["PSNR"][name]


def test_a_compact_encode_loads_at_most_17_kilobytes():
    assert sum(compact_encode_sizes().values()) <= 17 * 1024
