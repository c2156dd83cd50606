"""The quantizers and the zonal maps, against the papers."""

import numpy as np
import pytest

from dstr_reference.fixed.allocation import zonal_map
from dstr_reference.fixed.quantizers import dequantize, distortion, levels, quantize

ERRORS = {
    "gauss": [0.36338, 0.11748, 0.034548, 0.009501, 0.002505, 0.000644, 0.0001635, 0.0000412],
    "laplace": [0.5, 0.17619, 0.054476, 0.015373, 0.004102, 0.001061, 0.0002699, 0.0000681],
}
LEVELS = {
    "gauss": [0.7979, 0.4528, 1.5104, 0.2451, 0.7560, 1.3439, 2.1519],
    "laplace": [0.7071, 0.4198, 1.8340, 0.2334, 0.8330, 1.6725, 3.0867],
}


@pytest.mark.parametrize("density", ERRORS)
def test_lloyd_max_has_the_known_levels_and_errors(density):
    errors = [distortion(density, bits) for bits in range(1, 9)]
    assert errors == pytest.approx(ERRORS[density], rel=1e-3)
    found = np.concatenate([levels(density, bits) for bits in (1, 2, 3)])
    assert found == pytest.approx(LEVELS[density], abs=1e-4)


@pytest.mark.parametrize("quantizer", ["laplace", "uniform"])
@pytest.mark.parametrize("bits", [1, 3, 5])
def test_the_stated_error_is_the_error_on_samples(quantizer, bits):
    values = np.random.default_rng(0).laplace(0, np.sqrt(0.5), 400_000)
    decoded = dequantize(quantize(values, quantizer, bits), quantizer, bits)
    assert np.mean((values - decoded) ** 2) == pytest.approx(distortion(quantizer, bits), rel=0.05)


def test_the_zonal_maps_take_the_papers_bytes():
    assert [zonal_map("zonal-1").sum(), zonal_map("zonal-2").sum()] == [54 * 8, 82 * 8]
