"""The nonlinear surface against results that do not come from its method."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from surfaces import NEAR, PAGE, body, solved, source, sphere

from stokesweb.physics.linear_drag import linear_drag
from stokesweb.physics.linear_map import elevation_grid
from stokesweb.solvers.free_surface.steady import Window
from stokesweb.solvers.series import expansion

HEIGHTS = json.loads((Path(__file__).parents[1] / "heights.json").read_text("utf-8"))
LOPSIDED = (-1, 1, 1, -0.7), (1, -0.5, 1.5, 1.2), (0, 0.3, 1.2, 0, 0.3)
X, Y = np.linspace(-4, 8, 49), np.linspace(-3, 3, 13)
slow = pytest.mark.slow


@pytest.mark.parametrize(
    "name",
    ["source", "slow source", *(pytest.param(n, marks=slow) for n in ("sink", "sphere", "oval"))],
)
def test_heights_and_drag_match_a_separate_program(name):
    case = HEIGHTS["full solutions"][name]
    surface = solved(body(*case["body"]), case["epsilon"], NEAR)
    x, y, eta = np.array(case["x, y, eta"]).T
    assert abs(surface.eta_at(x, y) - eta).max() < (1e-6 if name == "slow source" else 1e-5)
    assert surface.drag == pytest.approx(case["drag"], rel=3e-3)


@slow
def test_crests_and_troughs_match_the_published_solution():
    case = HEIGHTS["published"]
    surface = solved(body(*case["body"]), case["epsilon"], Window(-1, 10, 0, 0))
    x = np.arange(-1, 10, 0.002)
    eta = surface.eta_grid(x, [0])[0]
    for place, height in case["x, eta"]:
        peak = np.argmax(np.where(abs(x - place) < 0.5, eta * np.sign(height), 0))
        assert eta[peak] == pytest.approx(height, rel=0.03)
        # The first crest is beside the origin, so its place is judged against the depth.
        assert x[peak] == pytest.approx(place, rel=0.01, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("tension", [0, pytest.param(0.2, marks=slow)])
def test_a_weak_body_departs_from_linear_theory_as_its_strength_squared(tension):
    departures = []
    for share in 1e-3, 1e-4:
        weak = body((0, 0.5, 1, -share), (1, -0.5, 1.5, share), tension=tension)
        surface = solved(weak, 0.3, Window(-4, 6, -3, 3))
        linear = elevation_grid(weak.elements, X, Y, 0.3, tension)
        # The waves do not use the linear map, so they check the solver's own linear part.
        tail = elevation_grid(weak.elements, X, Y, 0.3, tension, without=surface.hump_terms)
        assert abs(surface.waves_grid(X, Y) - tail).max() < 5e-3 * abs(tail).max()
        departures.append((surface.eta_grid(X, Y) - linear) / share**2)
        assert surface.drag == pytest.approx(linear_drag(weak.elements, 0.3, tension), rel=share)
    assert abs(departures[0] - departures[1]).max() < 5e-3 * abs(departures[1]).max()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "epsilon"),
    [
        (source(-1.2), 0.15),
        (source(-1.2), 0.5),
        (source(1.2), 0.25),
        (source(-1.2), 1),
        pytest.param(source(-1.2), 2, marks=slow),
        (sphere(0.4), 0.3),
        (body(*LOPSIDED), 0.4),
        (source(-0.9, tension=0.1), 0.25),
        pytest.param(source(-0.3, tension=0.2), 0.3, marks=slow),
    ],
)
def test_the_far_waves_carry_off_the_force_on_the_body(shape, epsilon):
    surface = solved(shape, epsilon, None)
    assert surface.body_drag == pytest.approx(surface.drag, rel=2e-3)
    assert surface.drag_error < 5e-3 * surface.drag
    assert abs(surface.drag / linear_drag(shape.elements, epsilon, shape.tension) - 1) > 0.01


@slow
def test_the_surface_tends_to_its_series():
    box = expansion.Box(40, 200, 160, 0.0)
    x, y = np.linspace(-1.5, 1.5, 13), np.array([0, 0.7])
    spectra = expansion.nonlinear_terms(box, expansion.source(box, -1.2), 5)
    terms = [0.04**n * box.signal(spectrum, x, y).real for n, spectrum in enumerate(spectra, 1)]
    left = solved(source(-1.2), 0.04, NEAR).eta_grid(x, y)
    for term, following in pairwise(terms):  # what is left is about the next term
        left = left - term
        assert abs(left - following).max() < 0.5 * abs(following).max()


def lid_velocity(elements, x, y, z):
    """Of the stream, the elements and their images."""
    velocity = np.array([1.0, 0, 0])
    for each in elements:
        for depth in each.h, -each.h:
            r = np.array([x - each.x, y - each.y, z + depth])
            R = np.linalg.norm(r)
            velocity += (each.d * (np.eye(3)[0] - 3 * r[0] * r / R**2) - each.m * r) / (2 * R**3)
    return velocity


def added_velocity(surface, x, y, z, step=1e-3):
    """What the free surface adds, by its Fourier integral with exp(Kz) kept whole."""

    def potential(nodes, pressure, outflow):
        body = nodes.kochin()
        total = 1j * nodes.along * pressure + nodes.stiffness * (outflow + body)
        return (total / nodes.dispersion - body / nodes.size) * np.exp(nodes.size * z)

    def rise(nodes, pressure, outflow):
        return nodes.size * potential(nodes, pressure, outflow)

    forcing = surface.solution.forcing
    xs = x - surface.origin[0] + step * np.array([1, -1, 0, 0])
    ys = y - surface.origin[1] + step * np.array([0, 0, 1, -1])
    values = forcing.at_points(potential, xs, ys)
    return [*(values[::2] - values[1::2]) / (2 * step), forcing.at_points(rise, xs, ys).mean()]


@slow
@pytest.mark.parametrize(
    ("shape", "epsilon"),
    [(source(-1.2), 0.25), (body(*LOPSIDED), 0.3), (source(-1.2, tension=0.05), 0.25)],
)
def test_both_conditions_hold_on_the_surface_itself(shape, epsilon):
    surface, step = solved(shape, epsilon, NEAR), 1e-3
    for x, y in (-0.4, 0.1), (0.9, 0), (1.5, 0.6), (5.2, -1.3):
        patch = surface.eta_grid(x + step * np.arange(-1, 2), y + step * np.arange(-1, 2))
        eta, slope = patch[1, 1], np.gradient(patch, step)
        eta_y, eta_x = (each[1, 1] for each in slope)
        xx, yy = (np.diff(line, 2)[0] / step**2 for line in (patch[1], patch[:, 1]))
        xy = np.gradient(slope[0], step)[1][1, 1]
        curvature = xx * (1 + eta_y**2) - 2 * xy * eta_x * eta_y + yy * (1 + eta_x**2)
        curvature /= (1 + eta_x**2 + eta_y**2) ** 1.5
        u, v, w = lid_velocity(shape.elements, x, y, eta) + added_velocity(surface, x, y, eta)
        head = eta + epsilon * (u * u + v * v + w * w - 1) / 2
        assert abs(head - shape.tension * epsilon**2 * curvature) < 1e-5
        # An error of 1e-5 in η at the edge of the band is one of 2e-4 in its slope.
        assert abs(w - u * eta_x - v * eta_y) < 2e-4


@slow
@pytest.mark.parametrize(
    ("delta", "epsilon", "crossing"), [(-1.2, 0.04, 0.2605), (-1.2, 0.1, 0.2605), (-1e-4, 0.04, 0)]
)
def test_the_waves_start_at_the_stokes_line(delta, epsilon, crossing):
    surface = solved(source(delta), epsilon, NEAR)
    x = np.arange(-8, 8, epsilon / 20)
    waves = surface.waves_grid(x, [0])[0]
    # Crests and troughs trace the envelope, which is half way up at the crossing.
    turns = np.flatnonzero(np.diff(np.sign(np.diff(waves)))) + 1
    envelope = np.interp(x, x[turns], abs(waves[turns]))
    assert x[np.argmax(envelope > envelope.max() / 2)] == pytest.approx(crossing, abs=0.1)
    assert abs(surface.waves_grid(x[x < -1], Y)).max() < 0.01 * envelope.max()


@pytest.mark.slow
def test_downstream_the_waves_are_the_surface_less_a_smooth_hump():
    surface = solved(source(-1.2), 0.1, PAGE)
    for x in np.linspace(4, 6, 200), np.linspace(25, 27, 200):  # in the box, and beyond it
        eta, waves = surface.eta_grid(x, [0, 1]), surface.waves_grid(x, [0, 1])
        for hump in eta - waves:
            ripple = hump - np.polynomial.Polynomial.fit(x, hump, 5)(x)
            assert abs(ripple).max() < 2e-4 * abs(waves).max()


@pytest.mark.slow
def test_at_high_speed_no_hump_is_taken_away():
    surface = solved(source(-0.1), 2, None)
    assert surface.hump_terms == 0
    np.testing.assert_array_equal(surface.waves_grid(X, Y), surface.eta_grid(X, Y))
