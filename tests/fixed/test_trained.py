"""Table sets for fixed mode: fitting them, and coding with them."""

from collections import Counter

import numpy as np
import pytest
from matplotlib.figure import Figure

import dstr
import dstr_reference
from dstr.api.table_set import TableSet
from dstr.jit import running_kernels_on
from dstr_tools.measures.metrics import psnr
from dstr_tools.training.fixed import draw, fit
from pictures import noise, photograph

WHOLE = photograph(384, 384, colour=True)
SEEN, UNSEEN = [WHOLE[:128], WHOLE[256:]], WHOLE[128:256]


def trained(pictures=SEEN, **options):
    return TableSet("fixed", *fit(iter(pictures), **options))


@pytest.mark.parametrize(
    "options", [{}, {"classes": 1}, {"block": 16, "transform": "lot", "classifier": "segmentation"}]
)
def test_both_codecs_use_a_set_alike_and_nearly_match_a_pictures_own_statistics(options):
    tables = trained(bpp=1.5, **options)
    data = dstr.encode(UNSEEN, tables=tables)
    ours = psnr(UNSEEN, dstr.decode(data, tables=tables))
    theirs = dstr_reference.encode(UNSEEN, tables=tables)
    assert psnr(UNSEEN, dstr.decode(theirs, tables=tables)) == pytest.approx(ours, abs=0.1)
    assert psnr(UNSEEN, dstr_reference.decode(data, tables=tables)) == pytest.approx(ours, abs=0.1)
    own = dstr.encode(UNSEEN, mode="fixed", max_bytes=len(data), **options)
    assert ours > psnr(UNSEEN, dstr.decode(own)) - 1.5


def test_the_training_pictures_meet_the_rate_on_average():
    tables = trained(max_bytes=6000)
    size = np.mean([len(dstr.encode(pixels, tables=tables)) for pixels in SEEN])
    assert size == pytest.approx(6000, rel=0.04)


def test_a_set_needs_no_statistics_of_the_picture():
    calls = Counter()

    def counting(kernel, arguments):
        calls[kernel.name] += 1
        return kernel.compiled(*arguments)

    with running_kernels_on(counting):
        dstr.encode(UNSEEN, tables=trained())
    assert calls["pack_run"]
    assert not calls.keys() & {"gather_run", "choose_thresholds", "count_classes"}


@pytest.mark.parametrize("pixels", [UNSEEN, noise(128, 384)], ids=["photograph", "noise"])
@pytest.mark.parametrize("budget", [2000, 20000])
def test_a_budget_holds_with_a_set(pixels, budget):
    assert 0.9 * budget < len(dstr.encode(pixels, tables=trained(), max_bytes=budget)) <= budget


def test_a_set_from_dark_flat_grey_pictures_still_codes_bright_colours():
    tables = trained([np.full((32, 32), 10, np.uint8)], quality=90)
    pixels = np.full((16, 16, 3), (250, 200, 20), np.uint8)
    assert psnr(pixels, dstr.decode(dstr.encode(pixels, tables=tables), tables=tables)) > 40


def test_another_set_or_other_options_are_refused():
    data = dstr.encode(UNSEEN, tables=trained())
    for other in None, trained(quality=20):
        with pytest.raises(dstr.DecodeError, match="needs table set"):
            dstr.decode(data, tables=other)
    with pytest.raises(ValueError, match="block=16 does not fit these tables; use 8"):
        dstr.encode(UNSEEN, tables=trained(), block=16)
    with pytest.raises(ValueError, match="is damaged"):
        dstr.encode(UNSEEN, tables=TableSet("fixed", "dstr", 0, b"short"))


@pytest.mark.parametrize(
    ("pictures", "options", "message"),
    [
        ([], {}, "no pictures"),
        ([noise(8, 8, dtype=np.uint16)], {}, "8-bit"),
        (SEEN, {"allocation": "zonal-1"}, "nothing to train"),
        (SEEN, {"max_bytes": 30}, "budget"),
        (SEEN, {"levels": 2}, "does not apply"),
    ],
)
def test_what_cannot_be_trained_is_refused(pictures, options, message):
    with pytest.raises(ValueError, match=message):
        trained(pictures, **options)


def test_the_drawing_shows_the_bits_that_a_file_takes():
    tables, figure = trained(classes=1), Figure()
    draw(figure, tables)
    tile_bits = sum(int(text.get_text()) for text in figure.subfigs[0].axes[0].texts)
    assert len(dstr.encode(photograph(64, 8), tables=tables)) == 18 + tile_bits
