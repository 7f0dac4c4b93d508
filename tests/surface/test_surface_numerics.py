"""The general tools under the nonlinear surface."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stokesweb.numerics.anderson import fixed_point
from stokesweb.numerics.padded_grid import PaddedGrid
from stokesweb.numerics.ramp import Ramp


@settings(max_examples=20)
@given(st.integers(0, 1000))
def test_anderson_solves_a_linear_system_on_which_plain_iteration_diverges(seed):
    rng = np.random.default_rng(seed)
    basis = np.linalg.qr(rng.normal(size=(20, 20)))[0]
    matrix, shift = basis * rng.uniform(-3, 0.5, 20) @ basis.T, rng.normal(size=20)
    end = fixed_point(lambda x: matrix @ x + shift, np.zeros(20), 1e-10, 100)
    np.testing.assert_allclose(end.value, np.linalg.solve(np.eye(20) - matrix, shift), atol=1e-9)


@pytest.mark.parametrize("mapping", [lambda x: x + 1, lambda x: x * x + 1, lambda x: x * np.nan])
def test_anderson_gives_up_where_there_is_no_fixed_point(mapping):
    end = fixed_point(mapping, np.zeros(3), 1e-10, 10**6)
    assert end.residual > 0.5
    assert end.passes < 100


def test_a_ramp_rises_smoothly_and_has_little_spectrum_past_its_edge():
    ramp, x = Ramp(4, 12), np.linspace(-1, 5, 6001)
    assert (ramp(x)[[0, 1000, -1]] == [0, 0, 1]).all()
    np.testing.assert_allclose(np.gradient(ramp(x), x), ramp.slope(x), atol=1e-6)
    spectrum = np.exp(1j * np.outer(np.linspace(6.5, 30), x)) @ ramp.slope(x) * 1e-3
    assert abs(spectrum).max() < 1e-4


def gaussian(x, y, variance, centre=(0, 0)):
    square = (x - centre[0]) ** 2 + (y[:, None] - centre[1]) ** 2
    return np.exp(-square / (2 * variance)) / (2 * np.pi * variance)


@pytest.mark.parametrize(("even", "centre"), [(True, (1, 0)), (False, (1, -0.7))])
def test_a_padded_grid_convolves_differentiates_and_resamples(even, centre):
    grid = PaddedGrid(-6, 9, 7, 14, 12, even)
    field = gaussian(grid.x, grid.y, 0.5, centre)
    # This kernel is wide enough to wrap round a box without padding.
    spectrum = grid.multiplier(lambda x, y: gaussian(x, y, 4), 2) * grid.spectrum(field)
    value, along, across = grid.field_and_gradient(spectrum)
    expected = gaussian(grid.x, grid.y, 4.5, centre)
    np.testing.assert_allclose(value, expected, atol=1e-9)
    np.testing.assert_allclose(along, (centre[0] - grid.x) / 4.5 * expected, atol=1e-9)
    np.testing.assert_allclose(across, (centre[1] - grid.y[:, None]) / 4.5 * expected, atol=1e-9)

    other = PaddedGrid(-5, 7, 5, 9, 17, even)
    expected = gaussian(other.x, other.y, 0.5, centre)
    np.testing.assert_allclose(grid.resample(field, other), expected, atol=1e-12)
    np.testing.assert_allclose(
        grid.sample(grid.spectrum(field), other.x, other.y), expected, atol=1e-12
    )


def test_a_tapered_function_keeps_its_values_and_slopes_in_the_box():
    grid = PaddedGrid(-6, 9, 7, 14, 12, even=False)
    value, along, _ = grid.field_and_gradient(grid.tapered(lambda x, y: np.outer(y, np.sin(x))))
    np.testing.assert_allclose(value, np.outer(grid.y, np.sin(grid.x)), atol=1e-8)
    np.testing.assert_allclose(along, np.outer(grid.y, np.cos(grid.x)), atol=1e-7)
