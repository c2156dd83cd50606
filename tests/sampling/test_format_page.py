"""Half sampling's arithmetic, as docs/format/sampling.md gives it."""

import numpy as np
import pytest

import dstr
from pictures import noise


def weights(q):
    k, t = np.arange(1, 16), np.arange(16) + 0.5
    inner = np.sin(np.pi * np.outer(t, k) / 16) @ np.sin(np.pi * np.outer(k, k) / 16) / 8
    rest = np.rint(np.c_[inner, (t - inner @ k) / 16] * 2**q).astype(int)
    return np.c_[2**q - rest.sum(axis=1), rest]


def doubled(line, q):
    j = np.arange(len(line))
    block = (j // 16 * 16)[:, None] + np.arange(17)
    terms = weights(q)[j % 16] * line[block.clip(max=j[-1])]
    between = (8192 + terms.sum(1)) >> 14 if q == 14 else (512 + (terms >> 10).sum(1)) >> 10
    return np.c_[line, between].ravel()


@pytest.mark.parametrize(
    ("dtype", "q", "scale", "bias"), [(np.uint8, 14, 16, 8192), (np.uint16, 20, 1, 131072)]
)
def test_the_page_is_enough_to_double_a_picture_exactly(dtype, q, scale, bias):
    kept = noise(37, 50, dtype=dtype)
    samples = kept.astype(int) * scale + bias
    for axis in 0, 1:
        samples = np.apply_along_axis(doubled, axis, samples, q)
    expected = ((samples - bias + scale // 2) // scale).clip(0, np.iinfo(dtype).max)
    assert np.array_equal(dstr.enlarge(kept, 2), expected)
