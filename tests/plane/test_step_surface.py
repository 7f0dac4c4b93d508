"""The full nonlinear surface over a step."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import make_interp_spline

from stokesweb.errors import InputError
from stokesweb.geometries.step import StepFlow
from stokesweb.solvers.plane import step_profile
from stokesweb.solvers.plane.step_equations import Channel
from stokesweb.solvers.plane.step_grid import StepLayout
from stokesweb.solvers.plane.step_profile import Effort, solve_on
from stokesweb.solvers.plane.step_surface import (
    StepObstacle,
    StepWaves,
    default_epsilon,
    solve_step,
)


def powers(low, high):
    return st.floats(np.log(low), np.log(high)).map(np.exp)


@pytest.mark.parametrize(
    ("flow", "expected"),
    [
        ((2, 1, 0.2), [0.005665486, -0.05313687, -0.1227728]),
        ((2, 1, 0.1), [2.007034e-05, -0.02611348, -0.0523868]),
        ((1, 1.5, 0.3), [2.630267e-05, 0.03294313, 0.05168385]),
    ],
)
def test_the_reference_amplitude_and_elevations(flow, expected):
    surface = solve_step(*flow)
    eta = make_interp_spline(surface.phi, surface.eta, 5)([0, 3])
    np.testing.assert_allclose([surface.amplitude, *eta], expected, rtol=0, atol=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("b", "c", "chi"), [(2, 1, np.pi / 2**1.5), (1e3, 1e-3, np.pi * 1e-9), (1, 2, np.pi)]
)
def test_the_height_decays_as_the_singulant_says(b, c, chi):
    inverse = np.array([12, 16, 20, 24]) / chi
    heights = [solve_step(b, c, 1 / each).amplitude for each in inverse]
    terms = np.transpose([-inverse * chi, np.log(inverse), np.ones(4), 1 / (inverse * chi)])
    assert np.linalg.solve(terms, np.log(heights))[0] == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("epsilon", [0.3, 1, 2.5])
def test_a_low_step_makes_the_waves_of_linear_theory(epsilon):
    surface = solve_step(1 + 1e-6, 1, epsilon)
    k = 2 * np.pi / surface.wavelength
    assert epsilon * k == pytest.approx(np.tanh(np.pi * k), rel=1e-4)
    # The residue of η̂ = εk B̂ / (εk cosh πk − sinh πk), for a bottom B that rises by ``height``.
    height, cosh = np.pi * 1e-6 / 2, np.cosh(np.pi * k)
    expected = 2 * epsilon * height * cosh / (epsilon * cosh**2 - np.pi)
    assert surface.amplitude == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("b", "c"), [(2, 1), (1e3, 1e-3), (1e-3, 1e3), (30, 40), (1, 1 + 1e-6)])
def test_slow_flow_lies_over_the_channel_with_a_flat_lid(b, c):
    epsilon = 1e-12 * min(1, c / b) ** 1.5
    surface = solve_step(b, c, epsilon)
    xi = np.exp(-surface.phi)
    np.testing.assert_allclose(
        surface.x, StepFlow(b=b, c=c, extent=1).position(xi + 0j).real, 1e-7, 1e-7
    )
    lid = epsilon * (c - b) / (xi + c) / 2
    assert abs(surface.eta - lid).max() <= surface.error < 1e-7 * abs(lid).max()
    assert surface.depth == pytest.approx(np.pi * np.sqrt(c / b), rel=1e-9)
    assert (surface.waves, surface.amplitude) == (StepWaves.BELOW_ROUND_OFF, None)
    assert "round-off" in surface.warnings[0]


@pytest.mark.parametrize("flow", [(2, 1, 0.08), (1, 2, 0.15), (50, 1, 5e-4)])
def test_the_flux_upstream_leaves_through_the_depth_downstream(flow):
    surface = solve_step(*flow)
    eta = surface.eta[-1]
    flux = (surface.depth + eta) * np.sqrt(1 - 2 * eta / flow[2])
    assert flux == pytest.approx(np.pi, rel=1e-5)


@pytest.mark.parametrize("flow", [(2, 1, 0.35), (1, 1.5, 0.9)])
def test_steep_waves_have_the_slope_that_their_speed_requires(flow):
    surface = solve_step(*flow)
    dx, deta = (
        make_interp_spline(surface.phi, f, 7)(surface.phi, 1) for f in (surface.x, surface.eta)
    )
    bernoulli = flow[2] * (1 / (dx**2 + deta**2) - 1) / 2 + surface.eta
    assert abs(bernoulli).max() < 1e-7
    assert abs(deta / dx).max() == pytest.approx(surface.steepness, rel=0.01)
    assert abs(surface.eta[surface.x < -25]).max() < 1e-8


@pytest.mark.slow
@pytest.mark.parametrize("flow", [(2, 1, 0.045), (2, 1, 0.3), (300, 1, 1e-4), (1, 3, 0.45)])
def test_the_estimated_errors_are_honest(flow):
    surface = solve_step(*flow)
    best = solve_on(StepLayout(Channel(*flow), 4, waves=True), None, Effort())
    assert abs(surface.eta - best.eta(surface.phi)).max() <= surface.error
    assert abs(surface.amplitude - best.train.amplitude) <= surface.amplitude_error
    assert surface.error < 1e-4 * abs(surface.eta).max()


@pytest.mark.slow
def test_the_mean_surface_allows_for_the_waves_it_leaves_out(monkeypatch):
    full = solve_step(1, 6, 0.35)
    monkeypatch.setattr("stokesweb.solvers.plane.step_surface._MOST_FIRST_NODES", 0)
    mean = solve_step(1, 6, 0.35)
    assert (mean.waves, mean.amplitude) == (StepWaves.TOO_SHORT, None)
    miss = abs(np.interp(full.phi, mean.phi, mean.eta) - full.eta).max()
    assert full.amplitude < miss < mean.error < 10 * full.amplitude


@pytest.mark.slow
@settings(max_examples=8)
@given(powers(1.001, 1e6) | powers(0.4, 0.999) | powers(1e-6, 0.04), powers(0.1, 10))
def test_the_default_speed_has_a_solution_that_depends_on_b_over_c_alone(ratio, scale):
    epsilon = default_epsilon(ratio, 1)
    surface, scaled = solve_step(ratio, 1, epsilon), solve_step(scale * ratio, scale, epsilon)
    assert (np.diff(surface.x) > 0).all()
    if ratio > 0.1:
        assert surface.amplitude > 0.02 * abs(surface.eta).max()
    miss = np.interp(surface.x, scaled.x, scaled.eta) - surface.eta
    assert abs(miss).max() <= surface.error


@pytest.mark.slow
def test_a_choked_flow_says_how_far_it_got():
    failure = solve_step(2, 1, 0.6)
    assert failure.reason is StepObstacle.CHOKED
    assert 0.5 < failure.strength < Channel(2, 1, 0.6).choking_share < 1
    lower = solve_step(2 ** (0.98 * failure.strength), 1, 0.6)
    assert lower.steepness == pytest.approx(failure.steepness, rel=0.1)
    assert f"{default_epsilon(2, 1):g} works" in failure.message


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flow", "reason"),
    [
        ((2, 1, 4), StepObstacle.SUPERCRITICAL),
        ((1, 1000, 0.5), StepObstacle.TOO_LARGE),
        ((1, 1.5, 3), StepObstacle.NOT_FOUND),
    ],
)
def test_other_dead_ends_give_their_reason(flow, reason):
    assert solve_step(*flow).reason is reason


def test_a_surface_that_no_finer_grid_confirms_is_not_returned(monkeypatch):
    monkeypatch.setattr(step_profile, "_BUDGET", 0.02)
    assert solve_step(2, 1, 0.2).reason is StepObstacle.NOT_CONVERGED


@pytest.mark.parametrize(
    "flow", [(1, 1, 0.2), (-1, 1, 0.2), (2, 1, 0), (2, 1, np.nan), (1e9, 1, 1)]
)
def test_bad_input_is_refused(flow):
    with pytest.raises(InputError):
        solve_step(*flow)
