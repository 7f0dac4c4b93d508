"""Linear theory for any elements: the elevation and Havelock's drag."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import exp1, kve

from stokesweb.errors import InputError
from stokesweb.physics import linear
from stokesweb.physics.linear_drag import linear_drag
from stokesweb.physics.linear_map import elevation_at, elevation_grid, elevation_map
from stokesweb.physics.potential import Element

MIXED = (Element(-2, 1, 1, m=-0.2), Element(1.5, -0.5, 1.4, m=0.1), Element(0, 2, 1.4, d=0.1))


def powers(low, high):
    return st.floats(np.log(low), np.log(high)).map(np.exp)


strengths = st.sampled_from([(1, 0), (-0.5, 0), (0, 1)])
bodies = st.lists(
    st.builds(
        lambda x, y, h, strength: Element(x, y, h, *strength),
        st.floats(-6, 6),
        st.floats(-6, 6),
        powers(1, 10),
        strengths,
    ),
    min_size=1,
    max_size=4,
)


def by_angle(elements, x, y, epsilon):
    return sum(linear.element_elevation(each, x, y, epsilon) for each in elements)


def over_angles(integrand, tension, last):
    """∫ over |θ| < last, by θ = θc ± t² about the angle θc at which the two waves merge."""
    merge = np.arccos((4 * tension) ** 0.25)

    def mapped(t):
        theta = merge + t * abs(t)
        return 2 * abs(t) * (integrand(theta) + integrand(-theta))

    ends = np.unique([-np.sqrt(merge), 0, np.sqrt((last or merge) - merge)])
    return sum(quad(mapped, *pair, epsabs=1e-12, limit=400)[0] for pair in pairwise(ends))


def roots(theta, epsilon, tension):
    """The gravity and the capillary K. A complex gravity root has Im K > 0."""
    square = np.cos(theta) ** 2
    gap = np.sqrt(complex(square**2 - 4 * tension)).conjugate()
    return (square - gap) / (2 * tension * epsilon), (square + gap) / (2 * tension * epsilon)


def with_tension(source, x, y, epsilon, tension):
    """η in polar coordinates, with the integral over K in closed form by partial fractions."""

    def integrand(theta):
        s = source.h - 1j * ((x - source.x) * np.cos(theta) + (y - source.y) * np.sin(theta))
        pair, total = roots(theta, epsilon, tension), 0
        for root, side in zip(pair, (1, -1), strict=True):
            z = -s * root
            turns = (np.angle(s) + np.angle(root) - side * np.pi - np.angle(z)) / (2 * np.pi)
            total += side * root * np.exp(z) * (exp1(z) - 2j * np.pi * round(turns))
        return (np.cos(theta) * total / (pair[0] - pair[1])).imag

    return source.m / (np.pi * tension * epsilon) * over_angles(integrand, tension, np.pi / 2)


def test_a_fast_shallow_source():
    flow = 0.1, -1, 1
    assert linear.elevation(8, 0, *flow) == pytest.approx(-0.2213190846, abs=1e-10)
    assert elevation_map(np.array([8.0]), np.zeros(1), *flow) == pytest.approx(
        -0.2213190846, abs=1e-10
    )


@pytest.mark.slow
@settings(max_examples=20)
@given(bodies, powers(0.02, 1000), powers(0.5, 20), powers(0.5, 20), powers(1e-3, 1e3))
def test_the_two_routes_agree_at_every_speed(body, epsilon, length, width, unit):
    body = [
        Element(unit * x, unit * y, unit * h, unit**2 * m, unit**3 * d) for x, y, h, m, d in body
    ]
    x, y = unit * length * np.array([-1, 0.1, 1]), unit * width * np.array([-1, 0, 0.2])
    miss = elevation_grid(body, x, y, epsilon * unit) - by_angle(
        body, x, y[:, None], epsilon * unit
    )
    assert abs(miss).max() < 1e-10 * min(1, epsilon) * unit


@pytest.mark.slow
@pytest.mark.parametrize("epsilon", [0.02, 1, 100])
def test_scattered_points_far_away(epsilon):
    x, y = np.random.default_rng(1).uniform([-100, -3], [100, 3], (80, 2)).T
    x[-2:] = 400, 2000
    found = elevation_at(MIXED, x, y, epsilon)
    np.testing.assert_allclose(found[-5:], by_angle(MIXED, x[-5:], y[-5:], epsilon), 0, 1e-11)
    assert np.isnan(found).tolist() == [False] * 79 + [True]


@pytest.mark.parametrize("tension", [0, 0.1])
def test_points_that_broadcast_give_the_grid(tension):
    x, y = np.linspace(-3, 9, 150), np.linspace(-2, 3, 20)
    grid = elevation_grid(MIXED, x, y, 0.4, tension)
    np.testing.assert_allclose(elevation_at(MIXED, x, y[:, None], 0.4, tension), grid, atol=1e-11)
    assert elevation_at(MIXED, x[99], y[3], 0.4, tension) == pytest.approx(grid[3, 99], abs=1e-11)


def test_a_doublet_is_a_source_just_upstream_of_a_sink():
    x, gap = np.linspace(-3, 6, 7), 1e-4
    pair = [Element(side * gap / 2, 0, 1, m=side * 0.1 / gap) for side in (-1, 1)]
    doublet = [Element(0, 0, 1, d=0.1)]
    np.testing.assert_allclose(by_angle(pair, x, 1, 0.5), by_angle(doublet, x, 1, 0.5), atol=1e-9)


@pytest.mark.parametrize("epsilon", [0.1, 1, 100])
def test_terms_taken_out_are_those_of_a_series_in_epsilon(epsilon):
    x, y = np.linspace(-3, 3, 5), np.array([0, 1.5])

    def third(epsilon):
        two, three = (elevation_map(x, y, 1, -1, epsilon, without) for without in (2, 3))
        return (two - three) / epsilon**3

    np.testing.assert_allclose(third(epsilon), third(0.25), rtol=0, atol=1e-11)


def test_the_asymptotic_waves_hold_far_behind_a_fast_source():
    x, epsilon = np.linspace(800, 990, 6), 30
    size, chi = linear.amplitudes(x, 0, 1, -1, epsilon)[0], linear.waves(x, 0, 1)[0]
    wave = size * np.exp(-chi / epsilon)
    assert (
        abs(linear.elevation(x, 0, 1, -1, epsilon) - wave.real) < 2 * epsilon / x * abs(wave)
    ).all()


@pytest.mark.slow
@settings(max_examples=8)
@given(powers(0.2, 100), st.floats(0.03, 0.2499), st.floats(-15, 15), st.floats(-15, 15))
def test_tension_matches_quadrature_in_polar_coordinates(epsilon, tension, x, y):
    expected = sum(with_tension(each, x, y, epsilon, tension) for each in MIXED[:2])
    assert elevation_at(MIXED[:2], x, y, epsilon, tension) == pytest.approx(expected, abs=1e-9)


def test_capillary_waves_lie_upstream_and_gravity_waves_downstream():
    x = np.linspace(10, 40, 601)
    for side, root in zip((1, -1), roots(0, 1, 0.2), strict=True):
        eta = elevation_grid([Element(0, 0, 1, m=1)], side * x, np.zeros(1), 1, 0.2)[0]
        zeros = x[np.flatnonzero(np.diff(np.sign(eta)))]
        assert np.pi / np.diff(zeros).mean() == pytest.approx(root.real, rel=0.02)


@pytest.mark.parametrize("epsilon", [0.02, 0.5, 100])
def test_slight_tension_changes_little(epsilon):
    x = np.linspace(-4, 8, 5)
    without, slight = (elevation_grid(MIXED, x, x, epsilon, tension) for tension in (0, 1e-16))
    np.testing.assert_allclose(slight, without, rtol=0, atol=1e-10)
    assert linear_drag(MIXED, epsilon, 1e-16) == pytest.approx(
        linear_drag(MIXED, epsilon), 1e-10, 0
    )


def test_drag_matches_the_reference():
    source, sphere = Element(0, 0, 1, m=-1.2 / (2 * np.pi)), Element(0, 0, 1, d=0.4**3)
    assert linear_drag([source], 0.25) == pytest.approx(0.0007939634, abs=1e-10)
    assert linear_drag([sphere], 0.25) == pytest.approx(0.001520669, abs=1e-9)


@given(powers(1e-3, 1e4), powers(1e-3, 1e3))
def test_drag_has_havelocks_closed_forms(speed, h):
    a, epsilon = 1 / speed, speed * h
    common = np.pi / epsilon**2 * np.exp(-2 * a)
    source = common * (kve(0, a) + kve(1, a))
    sphere = common / epsilon**2 * (kve(0, a) + (1 + 0.5 / a) * kve(1, a))
    found = [linear_drag([Element(3 * h, h, h, *each)], epsilon) for each in ((1, 0), (0, 1))]
    np.testing.assert_allclose(found, [source, sphere], rtol=1e-11, atol=1e-290)


def power(elements, size, theta):
    x, y, h, m, d = np.array(elements, float).T[..., None]
    k, across = size * np.cos(theta), size * np.sin(theta)
    terms = 2 * np.pi * (m - 1j * k * d) * np.exp(-size * h - 1j * (k * x + across * y))
    return abs(terms.sum(axis=0)) ** 2


@pytest.mark.parametrize("epsilon", [0.004, 0.1, 3, 100])
def test_drag_of_many_elements_far_apart(epsilon):
    rows = np.random.default_rng(2).uniform([-30, -30, 1, -1, -1], [30, 30, 3, 1, 1], (32, 5))
    body = [Element(*row) for row in rows]
    u, step = np.linspace(-1, 1, 20001, retstep=True)
    last = np.arcsinh(np.sqrt(25 * epsilon))
    secant = np.cosh(last * u)
    integrand = secant**2 * power(body, secant**2 / epsilon, np.arctan(np.sinh(last * u)))
    expected = last * step * integrand.sum() / (2 * np.pi * epsilon**2)
    assert linear_drag(body, epsilon) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(("epsilon", "tension"), [(0.5, 0.02), (1, 0.2), (2, 0.249), (50, 0.01)])
def test_drag_with_tension_is_the_momentum_of_both_waves(epsilon, tension):
    def integrand(theta):
        size = np.real(roots(theta, epsilon, tension))
        flux = (size**2 * power(MIXED, size, theta)).sum()
        return np.cos(theta) ** 3 * flux / np.sqrt(np.cos(theta) ** 4 - 4 * tension)

    expected = over_angles(integrand, tension, None) / (2 * np.pi)
    assert linear_drag(MIXED, epsilon, tension) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("epsilon", "tension", "key"),
    [(0, 0, "epsilon"), (np.nan, 0, "epsilon"), (1, 0.25, "tension"), (1, -0.1, "tension")],
)
def test_a_speed_without_steady_waves_is_refused(epsilon, tension, key):
    with pytest.raises(InputError, match=key):
        linear_drag(MIXED, epsilon, tension)
    with pytest.raises(InputError, match=key):
        elevation_at(MIXED, 0, 0, epsilon, tension)


def test_a_map_out_of_reach_is_refused():
    with pytest.raises(InputError, match="250 depths"):
        elevation_grid(MIXED, np.array([0, 1e4]), np.zeros(1), 1)
