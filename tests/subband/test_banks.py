"""The lifted banks against the paper's taps and medians, and their compaction gains."""

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from dstr_reference.subband.banks import BANKS, TAPS, impulse_responses, split
from dstr_reference.subband.compaction import compaction_gain, katto_yasuda_gain
from dstr_reference.subband.lifting import analyse, band, synthesise
from dstr_reference.subband.quantizer import step_factor
from pictures import needs_shared, noise, photograph, shared

PUBLISHED = {
    ("5/3", "circular"): (7.1156, 9.0900, 9.3650, 9.4044),
    ("5/3", "symmetric"): (7.5597, 9.7102, 10.004, 10.0523),
    ("9/7", "circular"): (6.2149, 8.2846, 8.6876, 8.7498),
    ("9/7", "symmetric"): (6.7299, 9.0546, 9.4953, 9.5714),
    ("med2", "symmetric"): (7.3173, 9.4003, 9.6682, 9.6907),
    ("med4", "symmetric"): (4.4292, 5.4133, 5.5479, 5.5693),
    ("med6", "symmetric"): (4.9973, 6.2471, 6.4223, 6.4359),
}


@pytest.mark.parametrize("bank", BANKS)
def test_lifting_gives_the_papers_bands_but_for_their_scale(bank):
    plane = noise(21, 30) - 128.0
    lifted = analyse(plane, bank, 1)
    for across, half in enumerate(split(plane, bank, "symmetric")):
        for down, expected in enumerate(split(half.T, bank, "symmetric")):
            ours = band(lifted, 1, across + 2 * down).T
            scale = np.sum(ours * expected) / np.sum(ours**2) if bank in TAPS else 1
            assert ours * scale == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("bank", BANKS)
@pytest.mark.parametrize("shape", [(1, 1), (1, 7), (2, 2), (19, 36)])
def test_synthesis_undoes_analysis(bank, shape):
    plane = noise(*shape)
    assert synthesise(analyse(plane, bank, 4), bank, 4) == pytest.approx(plane, abs=1e-9)


def test_perceptual_weights_are_the_papers_powers_of_two():
    bands = [(3, 0)] + [(level, kind) for level in (3, 2, 1) for kind in (1, 2, 3)]
    ratios = [step_factor("5/3", *at, False) / step_factor("5/3", *at, True) for at in bands]
    assert np.log2(np.square(ratios)) == pytest.approx([6, 5, 5, 4, 3, 3, 2, 1, 1, 0], abs=0.02)


@needs_shared
@pytest.mark.parametrize(("bank", "extension"), PUBLISHED)
def test_lena_has_the_published_compaction_gains(bank, extension):
    lena = shared("classic/lena.png")
    gains = [compaction_gain(lena, bank, levels, extension) for levels in (1, 2, 3, 4)]
    assert gains == pytest.approx(PUBLISHED[bank, extension], rel=0.02 if bank == "med6" else 0.01)


def test_katto_and_yasudas_gain_of_med2_on_white_noise():
    """Along a line, variance times synthesis energy is 1.5 at level 1, and 2.75 or 2.25 at 2."""
    geometric_mean = (1.5**2) ** (3 / 4) * (2.75 * 2.25) ** (4 / 16)
    gain = katto_yasuda_gain(noise(512, 512), "med2", 2)
    assert gain == pytest.approx(1 / geometric_mean, rel=0.02)


@pytest.mark.parametrize("bank", TAPS)
def test_katto_and_yasudas_gain_on_a_markov_field_follows_from_the_taps(bank):
    field = np.random.default_rng(0).normal(size=(600, 600))
    for axis in 0, 1:
        field = lfilter([1], [1, -0.7], field, axis)
    low, high = impulse_responses(bank)
    variances = [taps @ toeplitz(0.7 ** np.arange(len(taps))) @ taps for taps in (low, high)]
    scale = 2 / (low.sum() * abs(high @ (-1) ** np.arange(len(high))))
    expected = 1 / (np.prod(variances) * (low @ low) * (high @ high) * scale**4)
    assert katto_yasuda_gain(field[50:, 50:], bank, 1) == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(
    ("gain", "arguments", "message"),
    [
        (katto_yasuda_gain, ("med4", 1), "not linear"),
        (compaction_gain, ("haar", 1), "the banks are"),
        (compaction_gain, ("5/3", 6), "128 a side"),
    ],
)
def test_a_gain_that_has_no_meaning_is_refused(gain, arguments, message):
    with pytest.raises(ValueError, match=message):
        gain(photograph(), *arguments)
