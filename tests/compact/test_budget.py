import numpy as np
import pytest

import dstr
import dstr_reference
from dstr_tools.measures.metrics import psnr
from pictures import noise, photograph

y, x = np.mgrid[:240, :320]
PICTURES = {
    "grey": photograph(320, 240),
    "colour": photograph(320, 240, colour=True),
    "noise": noise(120, 160),
    "rings": (128 + 100 * np.sin((x * x + y * y) / 900)).astype(np.uint8),
}


@pytest.mark.parametrize("transform", ["dstr", "dct"])
@pytest.mark.parametrize("name", PICTURES)
def test_a_budget_is_filled_and_never_passed(name, transform):
    best = len(dstr.encode(PICTURES[name], transform=transform, quality=100))
    for budget in 1000, 1777, 4000, 12_345, 30_000, 10**9:
        size = len(dstr.encode(PICTURES[name], transform=transform, max_bytes=budget))
        assert 0.97 * min(budget, best) <= size <= budget


@pytest.mark.parametrize("transform", ["dstr", "dct"])
@pytest.mark.parametrize("budget", [1234, 1500])
def test_a_budget_is_filled_where_the_size_leaps_between_steps(transform, budget):
    pixels = noise(240, 320)
    data = dstr.encode(pixels, transform=transform, max_bytes=budget)
    assert 0.97 * budget <= len(data) <= budget
    assert np.abs(dstr.decode(data).astype(int) - dstr_reference.decode(data)).max() <= 1


def test_bpp_counts_the_whole_file():
    assert 0.97 * 4800 <= len(dstr.encode(PICTURES["colour"], bpp=0.5)) <= 4800


def test_the_reference_fills_a_budget_as_well():
    pixels = photograph(160, 120)
    ours, theirs = (codec.encode(pixels, max_bytes=2000) for codec in (dstr, dstr_reference))
    assert 1940 <= len(theirs) <= 2000
    assert psnr(pixels, dstr.decode(theirs)) == pytest.approx(
        psnr(pixels, dstr.decode(ours)), abs=0.1
    )


@pytest.mark.parametrize("sampling", [None, "full"])
def test_the_error_gives_the_smallest_size_and_that_size_fits(sampling):
    pixels = PICTURES["grey"]
    with pytest.raises(dstr.BudgetError, match="max_bytes=20 is too small for 320x240") as refusal:
        dstr.encode(pixels, max_bytes=20, sampling=sampling)
    smallest = refusal.value.smallest
    assert f"the smallest file is {smallest} bytes" in str(refusal.value)
    data = dstr.encode(pixels, max_bytes=smallest, sampling=sampling)
    assert len(data) == smallest
    assert dstr.info(data).sampling == (sampling or "half")
    assert dstr.decode(data).shape == pixels.shape
