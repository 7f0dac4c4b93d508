import json
from pathlib import Path

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stokesweb.physics import linear
from stokesweb.physics.linear_map import elevation_map

REFERENCE = json.loads((Path(__file__).parents[1] / "reference.json").read_text("utf-8"))
places = st.floats(-40, 40)
depths = st.floats(-3, 3).map(lambda power: 10**power)


def reference(start):
    (rows,) = next(table for name, table in REFERENCE.items() if name.startswith(start)).values()
    return np.array(rows).T


def test_waves_match_the_reference():
    x, y, *parts = reference("both singulants")
    transverse, divergent = linear.waves(x, y, 1.0)
    found = transverse.real, transverse.imag, divergent.real, divergent.imag
    np.testing.assert_allclose(found, parts, rtol=0, atol=1e-9)


@given(places.filter(lambda x: abs(x) > 0.1), places.filter(lambda y: abs(y) > 0.1), depths)
def test_singulants_are_those_of_the_quartic(x, y, h):
    s = np.roots([x**2 + y**2, 4 * x, x**2 + 4 * y**2 + 4, 4 * x, 4 * (y**2 + 1)])
    chi = (s - x) / (s * (2 + s**2))
    found = linear.singulants(h * x, h * y, h) / h
    for half, expected in (found[:4], chi), (found[4:], -chi):
        gaps = abs(half[:, None] - expected) / (1 + abs(expected))
        assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-8


@given(places)
def test_singulants_on_the_axes(t):
    along = [1 + 1j * t, 1 - 1j * t, t**2 / 4, t**2 / 4]
    across = (1 + np.hypot(1, t) * np.array([1, 1, -1, -1])) / 2
    np.testing.assert_allclose(linear.singulants(t, 0, 1)[:4], along, atol=1e-11)
    np.testing.assert_allclose(linear.singulants(0, t, 1)[:4], across, atol=1e-11)
    assert np.isnan(linear.waves(t, 0, 1)[1])


@pytest.mark.slow
@pytest.mark.parametrize("wave", [0, 1])
def test_each_wave_is_one_smooth_solution_of_the_eikonal_equation(wave):
    x, y, step = np.linspace(-40, 40, 801), np.linspace(0.1, 40, 400)[:, None], 1e-5
    chi = linear.waves(x, y, 1)[wave]
    p = (linear.waves(x + step, y, 1)[wave] - linear.waves(x - step, y, 1)[wave]) / (2 * step)
    q = (linear.waves(x, y + step, 1)[wave] - linear.waves(x, y - step, 1)[wave]) / (2 * step)
    assert (abs(p**2 + q**2 + p**4) < 1e-6 * (1 + abs(p) ** 4)).all()
    assert abs(np.diff(chi) - 0.05 * (p[:, 1:] + p[:, :-1])).max() < 1e-3
    assert (p.imag > 0).all()


def test_elevation_matches_the_reference():
    x, y, eta = reference("exact elevation")
    np.testing.assert_allclose(linear.elevation(x, y, 1, -1, 0.25), eta, rtol=0, atol=1e-10)


def test_elevation_matches_adaptive_quadrature():
    x, y, h, delta, epsilon = 1.3, -0.4, 0.5, 0.7, 0.3

    def integrand(theta):
        k, omega = mpmath.sec(theta) ** 2 / epsilon, x * mpmath.cos(theta) + y * mpmath.sin(theta)
        z = k * (1j * omega - h)
        wave = mpmath.exp(z) * (mpmath.e1(z) + 2j * mpmath.pi * (omega > 0))
        return k * mpmath.cos(theta) * (1 / (h - 1j * omega) + k * wave)

    with mpmath.workdps(25):
        ends = mpmath.linspace(-np.pi / 2, np.pi / 2, 13)
        integral = complex(mpmath.quad(integrand, ends, method="gauss-legendre"))
    expected = -epsilon * delta / (2 * np.pi**2) * integral.imag
    assert linear.elevation(x, y, h, delta, epsilon) == pytest.approx(expected, abs=1e-11)


def test_elevation_is_blank_out_of_reach():
    assert np.isnan(linear.elevation([10, 1e5], 0, 1, -1, 0.25)).tolist() == [False, True]


@settings(max_examples=8)
@given(st.floats(0.5, 40), st.floats(0.02, 2), depths)
def test_the_map_agrees_with_the_point_formula(extent, epsilon, h):
    x, y = h * extent * np.array([[-1, -0.1, 0, 0.3, 1], [-1, -0.3, 0, 0.02, 0.1]])
    flow = h, -0.3, epsilon * h
    miss = elevation_map(x, y, *flow) - linear.elevation(x, y[:, None], *flow)
    assert abs(miss).max() < 1e-11 * epsilon * 0.3 / h


def test_the_first_term_taken_out_is_the_flow_under_a_lid():
    x, y, flow = np.linspace(-3, 3, 13), np.array([0, 1.5]), (0.5, -0.3, 0.2)
    first = 0.2 * -0.3 / (2 * np.pi) * x / (x**2 + y[:, None] ** 2 + 0.25) ** 1.5
    removed = elevation_map(x, y, *flow) - elevation_map(x, y, *flow, without=1)
    np.testing.assert_allclose(removed, first, rtol=0, atol=1e-12)


@pytest.mark.parametrize(("x", "y"), [(3.0, 0.0), (3.0, 0.7), (2.0, -1.0)])
def test_the_relative_error_of_the_waves_is_of_first_order(x, y):
    errors = []
    for epsilon in (0.03, 0.015):
        along = x + np.linspace(0, 2 * np.pi * epsilon, 40)
        exact = elevation_map(along, np.array([y]), 1, -1, epsilon, round(1.2 / epsilon))[0]
        size = linear.amplitudes(along, y, 1, -1, epsilon)[0]
        wave = size * np.exp(-linear.waves(along, y, 1)[0] / epsilon)
        errors.append(abs((exact - wave.real) / wave).max())
    assert errors[1] < 0.05
    assert np.log2(errors[0] / errors[1]) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("x", [200, 800])
def test_far_downstream_both_amplitudes_are_right_to_first_order(x):
    along, y = x + np.arange(6.0), 0.27 * x
    sizes, singulants = linear.amplitudes(along, y, 1, -1, 1), linear.waves(along, y, 1)
    transverse, divergent = np.array(sizes) * np.exp(-np.array(singulants))
    miss = linear.elevation(along, y, 1, -1, 1) - (transverse + divergent).real
    assert abs(miss / divergent).max() < 20 / x
