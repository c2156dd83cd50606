"""A link with frames of fixed length pads a file with zeros."""

from itertools import count

import numpy as np
import pytest

import dstr
from pictures import noise


@pytest.mark.parametrize(
    "options", [{}, {"mode": "fixed"}, {"mode": "subband"}, {"lossless": True}]
)
def test_zeros_after_a_file_change_nothing_even_if_it_ends_in_one(options):
    files = (dstr.encode(noise(16, 16, seed=seed), **options) for seed in count())
    for data in next(files), next(file for file in files if not file[-1]):
        for zeros, partial in (1, False), (2, True), (3, False), (99, False), (99, True):
            padded = dstr.decode(data + bytes(zeros), partial=partial)
            assert np.array_equal(padded, dstr.decode(data))
        with pytest.raises(dstr.DecodeError):
            dstr.decode(data + b"\0\0\1")
