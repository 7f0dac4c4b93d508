"""A and B against reference values, the linear saddles and symmetry."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lone_bodies import REFERENCE, branches, layers, lone, wave_at

from stokesweb.physics import linear
from stokesweb.physics.body import Body
from stokesweb.physics.potential import Element
from stokesweb.solvers.amplitude.far_field import is_wedge_partner, wedge_partner
from stokesweb.solvers.amplitude.prefactor import RayAmplitude, amplitude, ray_amplitudes
from stokesweb.solvers.maps import paths, routes, seeds

WAVES = REFERENCE["x, y, Re chi, Im chi, Re A, Im A of the transverse wave at epsilon = 0.1"]
CROSSINGS = REFERENCE["B where the leading curve crosses the axis"]


@pytest.mark.parametrize("name", WAVES)
def test_reference_amplitudes(name):
    rows = np.array(WAVES[name])
    wave = wave_at(branches(lone(name))[0], rows[:, :2], 0.1)
    assert wave.chi == pytest.approx(rows[:, 2] + 1j * rows[:, 3], rel=1e-6)
    assert wave.amplitude == pytest.approx(rows[:, 4] + 1j * rows[:, 5], rel=2e-4)


@pytest.mark.parametrize("name", CROSSINGS)
def test_reference_late_terms(name):
    (branch,) = seeds.transverse(lone(name), 0)
    found = np.exp(ray_amplitudes(branch, branch.seed).log_b[0])
    assert found == pytest.approx(complex(*CROSSINGS[name]), rel=2e-4)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["delta=-1e-7", "delta=1e-7", "radius=0.002"])
@pytest.mark.parametrize("epsilon", [0.05, 2.0])
def test_a_weak_body_has_the_linear_saddles(name, epsilon):
    body, places = lone(name), np.array([[9.0, 2.0], [14, 3.5], [20, 6]])
    element = body.elements[0]
    for which, branch in enumerate(branches(body)):
        wave, chi = wave_at(branch, places, epsilon), linear.waves(*places.T, 1.0)[which]
        # A doublet is −∂/∂x of a source.
        slope = 1j * np.cosh(linear.saddles(*places.T, 1.0)[which]).conj()
        strength = element.m + element.d * slope / epsilon
        expected = strength * linear.amplitudes(*places.T, 1.0, 2 * math.pi, epsilon)[which]
        found = wave.amplitude * np.exp((chi - wave.chi) / epsilon)
        assert found == pytest.approx(expected, rel=5e-3, abs=0)


@pytest.mark.slow
@settings(max_examples=8)
@given(st.sampled_from(list(WAVES)), st.floats(5, 14), st.floats(1.5, 4))
def test_amplitudes_are_even_in_y_and_move_with_the_body(name, x, y):
    moved = lone(name, 1.0, -2.0)
    first, second = (wave_at(branch, [[x, y]], 0.4) for branch in branches(lone(name)))
    for side, partner in zip((1, -1), wedge_partner(moved), strict=True):
        for branch, wave in ((seeds.transverse(moved, 0)[0], first), (partner, second)):
            found = wave_at(branch, [[x + 1, side * y - 2]], 0.4).amplitude
            assert found == pytest.approx(wave.amplitude, rel=2e-4, nan_ok=True)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["delta=-3", "delta=1.2", "radius=0.3"])
def test_b_is_smooth_over_the_wake(name):
    """A wrong sign would be a step of π in its logarithm."""
    x, y = np.linspace(5, 20, 61), np.linspace(2.5, 7, 31)
    for branch in branches(lone(name)):
        log_b = layers(branch, x, y)[1].log_b
        assert np.isfinite(log_b).all()
        assert max(abs(np.diff(log_b, 2, axis=axis)).max() for axis in (0, 1)) < 0.5


def test_b_does_not_depend_on_how_the_path_is_bent():
    for branch in branches(lone("delta=-1.2")):
        solved, _, _ = routes.at_points(branch, np.array([[14.0, 4.5], [9, 3]]))
        plain = ray_amplitudes(branch, solved).log_b
        for bend in (-0.2, 0.2):
            corners = paths.straight(2)
            corners[:, :3] = np.exp((np.log([0.3, 0.6, 0.8]) + 1j * bend) / 3) - 1
            bent = ray_amplitudes(branch, replace(solved, corners=corners)).log_b
            assert bent == pytest.approx(plain, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("name", WAVES)
def test_the_two_waves_meet_on_the_wedge_with_airys_relation(name):
    """Where their rays are closest, A₂ leads A₁ by a quarter turn if both signs are right."""
    x = 90.0
    y = x * np.linspace(0.325, 0.375, 26)
    first, second = (
        wave_at(branch, np.column_stack([0 * y + x, y]), 0.2) for branch in branches(lone(name))
    )
    row = np.argmin(abs(first.chi - second.chi))
    assert 0 < row < len(y) - 1
    turn = np.angle(second.amplitude[row] / first.amplitude[row])
    assert turn == pytest.approx(math.pi / 2, abs=0.35)


@pytest.mark.parametrize("name", ["delta=-1.2", "radius=0.3"])
def test_the_maps_divergent_wave_is_the_partner_of_a_source_or_sphere(name):
    assert is_wedge_partner(seeds.divergent(lone(name), 0)[0])


def test_another_wave_has_no_amplitude():
    first, _ = branches(lone("delta=1.2"))
    impostor = replace(first, side=1)
    assert np.isnan(ray_amplitudes(impostor, first.seed).log_b).all()
    astray = replace(first.seed, place=first.seed.place + 0.01)
    assert np.isnan(ray_amplitudes(first, astray).log_b).all()


@pytest.mark.parametrize(
    "body",
    [
        replace(lone("delta=-1.2"), tension=0.1),
        Body((Element(0.0, 0.0, 1.0),)),
        Body((Element(0.0, 0.0, 1.0, m=-0.1), Element(3.0, 0.0, 1.0, m=0.1))),
    ],
    ids=["tension", "linear", "two elements"],
)
def test_other_bodies_have_no_amplitude(body):
    (branch,) = seeds.transverse(body, 0)
    assert np.isnan(amplitude(ray_amplitudes(branch, branch.seed), body.elements[0], 0.1)).all()
    assert wedge_partner(body) == ()


@settings(max_examples=40)
@given(st.sampled_from(list(WAVES)), st.floats(1e-3, 2), st.floats(-3, 1), st.floats(-0.3, 0.3))
def test_a_is_finite_at_every_speed(name, epsilon, size, angle):
    parts = RayAmplitude(np.zeros((1, 1), dtype=complex), np.full((1, 1), complex(size, angle)))
    assert 0 < abs(amplitude(parts, lone(name).elements[0], epsilon)[0, 0]) < math.inf


def test_a_is_unknown_where_another_ray_outgrows_it():
    parts = RayAmplitude(np.zeros(1, dtype=complex), np.array([-1 + 1.5j]))
    assert np.isnan(amplitude(parts, lone("delta=-1.2").elements[0], 0.1)[0])
    assert np.isfinite(amplitude(parts, lone("delta=-1e-6").elements[0], 0.1)[0])
