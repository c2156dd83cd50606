"""The transforms: the reference against SciPy and the papers, and the kernels against it."""

import numpy as np
import pytest
import scipy.fft
import scipy.linalg

from dstr.core.fixed.transforms import load_weights
from dstr.kernels.fixed.layout import ZERO
from dstr_reference import transforms
from dstr_reference.fixed.settings import BLOCKS, TRANSFORMS
from dstr_reference.fixed.transforms import LIMIT, analyse, corner_weight, forward, inverse
from dstr_tools.verify.accuracy import fixed as fixed_accuracy
from pictures import noise

every_transform = pytest.mark.parametrize("transform", TRANSFORMS)
every_block = pytest.mark.parametrize("block", BLOCKS)


def test_the_dct_gives_the_tutorials_example():
    expected = [1.0000, -0.3170, 3.0000, 4.4609]
    assert transforms.dct_basis(4) @ [3, -4, 2, 1] == pytest.approx(expected, abs=5e-5)


@every_block
def test_the_bases_are_scipys(block):
    eye = np.eye(block)
    assert np.allclose(transforms.dct_basis(block), scipy.fft.dct(eye, axis=0, norm="ortho"))
    assert np.allclose(transforms.dst_basis(block), scipy.fft.dst(eye, 1, axis=0, norm="ortho"))
    signs = np.sign(transforms.hadamard_basis(block))
    assert sorted(signs.tolist()) == sorted(scipy.linalg.hadamard(block).tolist())
    assert np.count_nonzero(np.diff(signs), axis=1).tolist() == list(range(block))


def test_the_dstr_of_a_line_has_no_sines():
    assert np.allclose(transforms.dstr(np.linspace(3, 200, 9)), [3, 0, 0, 0, 0, 0, 0, 0, 200])


def test_a_corner_weighs_what_the_thesis_says():
    assert [corner_weight(8), corner_weight(16)] == pytest.approx([2.318, 3.269], abs=1e-3)


def test_the_scan_is_jpegs():
    assert transforms.zigzag(8)[:10].tolist() == [0, 1, 8, 16, 9, 2, 3, 10, 17, 24]


@every_block
@pytest.mark.parametrize("tiles", [1, 2, 4])
def test_the_lot_is_orthogonal_up_to_the_borders(block, tiles):
    matrix = analyse(np.eye(tiles * block), "lot", block).reshape(tiles * block, -1)
    assert np.allclose(block * matrix @ matrix.T, np.eye(tiles * block))


@every_transform
@every_block
def test_the_inverse_undoes_the_transform(transform, block):
    plane = noise(block, 3 * block).astype(float)
    assert np.allclose(inverse(forward(plane, transform, block), transform), plane)


@every_transform
def test_no_transform_wraps_around(transform):
    plane = noise(32, 32).astype(float)
    changed = plane.copy()
    changed[-1], changed[:, -1] = 0, 0
    assert np.allclose(forward(plane, transform, 8)[0, 0], forward(changed, transform, 8)[0, 0])


@every_transform
@every_block
def test_no_sum_can_outgrow_a_word_and_no_picture_saturates(transform, block):
    taps = (2 * block if transform == "lot" else block) + 1

    there, back = (
        np.abs(np.array(load_weights(transform, block, way), int) - 2**15).reshape(-1, taps)
        for way in (False, True)
    )
    for weights in there, back:
        assert 9 * weights.max() < 2**30 // ZERO or weights.sum(axis=1).max() < 2**30 // ZERO
        assert weights.sum(axis=1).max() * ZERO + 2**16 < 2**31
    assert 128 * (there.sum(axis=1).max() / 2**14) ** 2 < LIMIT


@pytest.mark.parametrize(("transform", "block"), [("dstr", 8), ("dct", 8), ("lot", 16)])
def test_the_inverse_kernel_meets_ieee_1180(transform, block):
    figures = list(fixed_accuracy.idct_errors((transform,), (block,)))
    assert len(figures) == 6
    assert [figure for figure in figures if not figure.holds] == []


def test_ieee_1180_catches_a_weight_that_is_a_little_off(monkeypatch):
    weights = load_weights("dct", 8, True)
    weights[3] += 20
    monkeypatch.setattr("dstr.core.fixed.synthesis.load_weights", lambda *_: weights)
    assert not all(figure.holds for figure in fixed_accuracy.idct_errors(("dct",), (8,)))
