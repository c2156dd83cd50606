"""Each study finds what its paper found."""

from importlib import import_module

import numpy as np
import pytest

from dstr_tools.studies import STUDIES, blocking, checked, compaction, published, trials
from pictures import needs_shared, noise, photograph, shared


def rows_of(name, *keys, side=96):
    rows = import_module(f"dstr_tools.studies.{name}").run(photograph(side, side)).rows
    return {tuple(row[key] for key in keys): row for row in rows}


def test_quality_rises_with_rate_and_side_information_costs():
    rows = rows_of("coding", "transform", "quantizer", "bpp", side=64)
    assert len(rows) == 45
    for (transform, quantizer, bpp), row in rows.items():
        assert row[trials.WHOLE] < row[trials.BARE] + 0.1
        assert bpp == 4 or row[trials.BARE] < rows[transform, quantizer, 2 * bpp][trials.BARE]
    assert rows["dst", "laplace", 1][trials.BARE] < rows["dstr", "laplace", 1][trials.BARE] - 1


def test_classes_help():
    rows = rows_of("classes", "quantizer", "classes", "bpp")
    for classes in "energy", "segmentation":
        assert (
            rows["uniform", classes, 2][trials.BARE] > rows["uniform", "none", 2][trials.BARE] + 1
        )


def test_the_steps_of_a_picture_of_tiles():
    y, x = np.ogrid[:24, :32]
    tiles = ((y // 8 + x // 8) * 20 + y + x).astype(np.uint8)
    assert blocking.steps(tiles) == {"across": 21, "inside": 1, "ratio": 21}


def test_dstr_shows_its_tiles_less_than_the_dct():
    rows = rows_of("blocking", "coder", "bpp", side=192)
    for mode in "fixed", "compact":
        assert rows[f"{mode} dstr", 0.5]["ratio"] + 0.4 < rows[f"{mode} dct", 0.5]["ratio"]


def test_interpolation_prints_the_signals_tables_and_a_longer_block_is_better():
    rows = rows_of("interpolation", "signal", "method", "block")
    figures = [(row["dB"], row["published"]) for row in rows.values() if row["published"]]
    assert len(figures) == 11
    assert all(abs(ours - theirs) <= 0.01 for ours, theirs in figures)
    assert rows["picture", "dct-fft", 4]["dB"] < rows["picture", "dct-fft", 32]["dB"]


def test_halving_wins_only_at_low_rates():
    rows = rows_of("decimation", "mode", "sampling", "bpp", side=192)
    assert rows["fixed", "half", 0.25][trials.WHOLE] > rows["fixed", "full", 0.25][trials.WHOLE]
    assert rows["compact", "half", 1][trials.WHOLE] < rows["compact", "full", 1][trials.WHOLE]


def test_linear_banks_beat_the_wide_medians():
    rows = rows_of("subband", "bank", "bpp")
    assert rows["9/7", 1]["PSNR"] > rows["med4", 1]["PSNR"] + 1


def test_zigzag_with_a_test_beats_the_nearest_neighbour():
    rows = rows_of("sampling", "sampling", "rebuild")
    assert len(rows) == 8
    for column in "uncoded", "coded":
        assert rows["zigzag", "test-2"][column] > rows["orthogonal", "nearest"][column] + 1


def test_zonal_files_have_the_papers_rates():
    for row in rows_of("zonal", "sampling", "transform", "map").values():
        assert row["bpp"] == pytest.approx(row["map's bpp"], abs=0.02)  # the header is the rest
        assert row["sampling"] != "full" or row["MSE rule"] > row["PSNR"] + 2


def test_a_progressive_picture_sharpens():
    rows = rows_of("progressive", "from")
    for kind in "coefficients", "file":
        scores = [row["dct"] for (stage,), row in rows.items() if kind in stage]
        assert len(scores) == 6
        assert scores == sorted(scores)
        assert scores[-1] > scores[0] + 10


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize("pixels", [noise(1, 1), np.zeros((33, 35), np.uint8)], ids=["1", "black"])
def test_any_picture_gives_a_table_and_a_figure(name, pixels):
    outcome = import_module(f"dstr_tools.studies.{name}").run(pixels)
    assert len(outcome.csv().splitlines()) == len(outcome.rows) + 1
    assert "nan" not in outcome.csv()
    assert outcome.figure.axes


@needs_shared
def test_the_papers_pictures_are_known_by_their_pixels():
    for name in "lena", "peppers":
        assert published.recognise(shared(f"classic/{name}.png")) == name
    assert published.recognise(shared("classic/lena.png")[::-1]) == ""
    assert published.recognise(shared("classic/boat.png")) == ""


@needs_shared
def test_lenas_compaction_gains_are_the_published_ones():
    rows = compaction.run(shared("classic/lena.png")).rows
    assert len(rows) == 28
    for row in rows:
        tolerance = 0.02 if row["bank"] == "med6" else 0.01
        assert row["gain"] == pytest.approx(row["published"], rel=tolerance)


@needs_shared
@pytest.mark.parametrize(("name", "count"), [("lena", 24), ("peppers", 6), ("boat", 0)])
def test_fixed_mode_is_near_the_independent_model(name, count):
    rows = list(checked.laplace_rows(shared(f"classic/{name}.png")))
    assert len(rows) == count
    assert [row for row in rows if row[1] < row[2]] == []
