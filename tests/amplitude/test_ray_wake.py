"""The sum of the waves, and their drag, against exact linear theory and the full solution."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lone_bodies import lone, waves_on

from stokesweb.physics.linear_drag import linear_drag
from stokesweb.solvers.amplitude.agreement import compare_waves
from stokesweb.solvers.amplitude.drag import ray_drag
from stokesweb.solvers.amplitude.elevation import RayWave, wave_signal
from stokesweb.solvers.free_surface.steady import Window, solve_surface


def plane_waves(element, x, y, epsilon):
    """The linear waves far downstream, as an integral over their directions."""
    u, step = np.linspace(-2.5, 2.5, 8001, retstep=True)
    secant = np.cosh(u)
    strength = element.m + 1j * element.d * secant / epsilon
    chi = secant * (secant + 1j * (x + y[:, None] * np.sinh(u)))
    return -2 / epsilon * step * np.sum(strength * secant**2 * np.exp(-chi / epsilon), axis=1)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["delta=-1e-6", "delta=1e-6", "radius=0.004"])
def test_the_join_matches_the_linear_integral_across_the_wedge(name):
    body, x, y = lone(name), np.array([60.0]), np.linspace(17, 25, 81)
    first, second = waves_on(body, x, y, 0.4)
    exact = plane_waves(body.elements[0], 60.0, y, 0.4)
    found = wave_signal(body.elements[0], x, y[:, None], 0.4, first, second)[:, 0]
    assert abs(found - exact).max() < 0.04 * abs(exact).max()
    alone = (first.amplitude * np.exp(-first.chi / 0.4))[:, 0]
    assert abs(alone - exact).max() > 0.15 * abs(exact).max()


def test_the_wave_is_half_on_at_its_stokes_line():
    body, x, y = lone("delta=-1.2"), np.array([-5, 0.26053, 3]), np.zeros(1)
    first, second = waves_on(body, x, y, 0.05)
    signal = wave_signal(body.elements[0], x, 0.0, 0.05, first, second)
    share = signal / (first.amplitude * np.exp(-first.chi / 0.05))
    assert share[0] == pytest.approx([0, 0.5, 1], abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["delta=-1.2", "delta=1.2", "radius=0.3"])
def test_the_transverse_wave_stands_alone_only_where_that_is_safe(name):
    body, x, y = lone(name), np.linspace(-3, 24, 28), np.linspace(0, 10, 31)
    for epsilon, is_whole in ((0.002, True), (0.04, True), (0.5, False)):
        first, second = waves_on(body, x, y, epsilon)
        both = wave_signal(body.elements[0], x, y[:, None], epsilon, first, second)
        alone = wave_signal(body.elements[0], x, y[:, None], epsilon, first)
        assert np.isfinite(alone).all() == is_whole
        assert np.isfinite(both).mean() > 0.98
        assert np.nanmax(abs(both - alone)[:, x > 2] / abs(both[0, x > 2])) < 0.35


def test_unknown_and_impossible_waves_are_blank():
    element = lone("delta=-1.2").elements[0]
    chi = np.array([np.nan, 0.7 + 1j, 0.7 + 1j, -0.1 + 1j, 0.7 + 1j])
    wave = RayWave(chi, np.array([1, np.nan, 1e3, 1e-9, 1]))
    signal = wave_signal(element, 1.0, 0.0, 0.1, wave)
    assert np.isnan(signal).tolist() == [True, True, True, True, False]


@settings(max_examples=30)
@given(st.floats(0.2, 5), st.floats(-3, 3), st.sampled_from([1.0, 1e-200]))
def test_a_comparison_recovers_the_ratio_and_the_shift(ratio, shift, size):
    x = np.linspace(0, 20, 90)
    signal = np.where(x > 1, size * ratio * np.exp(-1j * (x - shift)) / (1 + x), np.nan)
    found = compare_waves(signal, size * np.cos(x) / (1 + x))
    assert found == pytest.approx((ratio, shift, 0), abs=1e-9)


def test_a_comparison_needs_enough_of_a_wave():
    x = np.linspace(0, 0.3, 50)
    assert compare_waves(np.exp(-1j * x), np.cos(x)) is None
    assert compare_waves(np.full(50, np.nan + 0j), np.cos(x)) is None


@pytest.mark.parametrize("name", ["delta=-1e-9", "delta=1e-9", "radius=0.001"])
def test_a_weak_body_has_havelocks_drag(name):
    body, speeds = lone(name), [0.005, 0.02, 0.1, 0.5, 2.0]
    expected = [linear_drag(body.elements, epsilon) for epsilon in speeds]
    assert ray_drag(body, speeds) == pytest.approx(expected, rel=2e-3, abs=0)


def test_the_drag_is_unknown_without_a_formula_or_without_the_steep_waves():
    assert np.isnan(ray_drag(replace(lone("delta=-1.2"), tension=0.1), [0.1, 0.2])).all()
    assert np.isnan(ray_drag(lone("delta=-4"), 2.0))
    assert ray_drag(lone("delta=-1.2"), 1e-3) == 0


def test_the_drag_of_impossibly_high_waves_is_unknown():
    assert np.isnan(ray_drag(lone("delta=8"), 0.2))
    assert np.isnan(ray_drag(lone("delta=16"), [0.05, 0.25, 2.0])).all()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["delta=-1.2", "delta=1.2", "radius=0.3"])
def test_the_rays_match_the_full_solution(name):
    body, x, y = lone(name), np.linspace(4, 14, 61), np.linspace(0, 6, 25)
    signal = wave_signal(body.elements[0], x, y[:, None], 0.1, *waves_on(body, x, y, 0.1))
    full = solve_surface(body, 0.1, Window(-2.0, 14.0, -6.0, 6.0))
    found = compare_waves(signal, full.waves_grid(x, y))
    assert abs(found.ratio - 1) < 0.1
    assert abs(found.phase) < 0.25
    assert found.misfit < 0.05
    assert abs(math.log(ray_drag(body, 0.1) / full.drag)) < 0.2


@pytest.mark.slow
def test_the_divergent_wave_and_the_join_match_the_full_solution():
    body, x, y = lone("radius=0.3"), np.array([100.0]), np.linspace(31, 38.5, 301)
    full = solve_surface(body, 0.2, Window(-2.0, 20.0, -8.0, 8.0)).waves_grid(x, y)[:, 0]
    waves = waves_on(body, x, y, 0.2)
    first, second = ((wave.amplitude * np.exp(-wave.chi / 0.2))[:, 0] for wave in waves)
    signal, inside = wave_signal(body.elements[0], x, y[:, None], 0.2, *waves)[:, 0], y < 33.5
    assert compare_waves(signal[~inside], full[~inside]).misfit < 0.04
    assert compare_waves(first[~inside], full[~inside]).misfit > 0.1

    # The transverse wave is twenty times the larger, so its own error is fitted by a cubic.
    across = (y[inside] - 32.25) / 2.5
    terms = [second[inside] * across**n for n in range(2)]
    terms += [first[inside] * across**n for n in range(4)]
    columns = np.column_stack([part for term in terms for part in (term.real, -term.imag)])
    weights = np.cos(math.pi * across) ** 2
    factor = complex(*np.linalg.lstsq(weights[:, None] * columns, weights * full[inside])[0][:2])
    assert abs(np.log(factor)) < 0.3
