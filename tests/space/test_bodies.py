"""Spheres, bodies of several elements and surface tension."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import axis_chi, gap, linear_saddle, points, solved

import stokesweb
from stokesweb import InputError, cases
from stokesweb.cases import parse
from stokesweb.geometries.submerged import Multipole, elements_of
from stokesweb.physics.potential import stagnation_point, stream

SKEW = [(-1, 0.7, 1, -1), (1.2, -0.4, 0.8, 0.5), (0.3, 1.5, 1.3, -0.6)]


def query(rows, more="&families=leading"):
    return "geometry=sources&sources=" + ";".join(",".join(map(str, row)) for row in rows) + more


@pytest.mark.parametrize("radius", [0.02, 0.3, 0.9])
def test_a_sphere_matches_the_axis_quadrature(radius):
    def speed(x):
        return 1 + radius**3 * (1 - 2 * x * x) / np.sqrt(x * x + 1) ** 5

    result = solved(f"geometry=sphere&h=1&radius={radius}&families=leading")
    (crossing,) = result.crossings
    assert abs(crossing.at) < 1e-10
    assert axis_chi(0, speed, 1) == pytest.approx(crossing.chi, abs=1e-10)
    assert any("roughly" in warning for warning in result.warnings) == (radius > 0.7)


@pytest.mark.slow
def test_a_source_off_the_axis_is_the_usual_one_moved():
    moved = solved(query([(0.5, -1, 0.5, -0.3)], "&extent=3"))
    for family in ("leading", "second", "wings", "wedge", "spikes"):
        rows = points(solved("extent=3"), family) + np.array([0.5, -1, 0])
        gaps = [gap(moved, family, row) for row in rows[abs(rows[:, :2]).max(axis=1) < 3]]
        assert np.quantile(gaps, 0.75) < 1e-9  # the points at bends are not on round coordinates


def test_each_element_has_its_own_curve_and_mirroring_the_body_mirrors_it():
    result = solved(query(SKEW))
    mirrored = solved(query([(-x, -y, h, -delta) for x, y, h, delta in SKEW[::-1]]))
    assert [crossing.element for crossing in result.crossings] == [1, 2, 3]
    for element in (1, 2, 3):
        rows = points(result, "leading", element) * [-1, -1, 1]
        assert np.median([gap(mirrored, "leading", row, 4 - element) for row in rows]) < 1e-10


@pytest.mark.slow
def test_the_curves_of_a_skew_body_lie_where_its_maps_have_real_chi():
    result = solved(query(SKEW))
    for element in (1, 2, 3):
        rows = points(result, "leading", element)[10:-10:30]
        for row, probe in zip(
            rows, cases.probe(parse(query(SKEW)), rows[:, :2]).points, strict=True
        ):
            wave = next(wave for wave in probe.waves if wave.name == f"transverse {element}")
            assert wave.chi == pytest.approx(row[2], abs=1e-9)


def test_coincident_elements_merge():
    merged = solved(query([(0, 0, 0.5, -0.1), (2, 0, 1, 1), (0, 0, 0.5, -0.2), (2, 0, 1, -1)]))
    assert merged.crossings[0].at == pytest.approx(0.1302602284, abs=1e-9)
    assert "merged" in merged.warnings[0]


@pytest.mark.parametrize(
    ("text", "key", "words"),
    [
        ("geometry=sphere&h=1&radius=1.25", "radius", "breaks the surface, within 0.75"),
        ("geometry=sphere&radius=0.001", "radius", "0.02"),
        (query([(0, 0, 1, -1), (0, 0, 1, 1)]), "sources", "cancels"),
        (query([(0, 0, 1, -1), (1, 0, -1, 1)]), "sources", "row 2"),
        (query([(0, 0, 1)]), "sources", "3 values in row 1"),
        (query([(n, 0, 2, 1) for n in range(33)]), "sources", "33 rows"),
        (query([(0, 0, 1, -1), (99, 0, 1, 1)]), "sources", "too far out"),
        (query([(0, 0, 1, 1e-6)]), "sources", "untested"),
        (query(SKEW, "&view=singulant&grid=400"), "grid", "3 elements"),
        ("tension=0.1&view=series", "tension", "view=series"),
        ("tension=0.1&method=shooting", "tension", "method=shooting"),
        ("tension=0.3", "tension", "0.249"),
    ],
)
def test_refusals_name_the_cause(text, key, words):
    with pytest.raises(InputError, match=re.escape(words)) as caught:
        parse(text)
    assert list(caught.value.problems) == [key]


def test_a_flow_that_stagnates_is_refused_and_the_place_is_true():
    rows = [(0, 0.3, 1, -10), (0.2, -0.2, 1, -11)]
    with pytest.raises(InputError, match="stagnate") as caught:
        parse(query(rows))
    x, y = map(float, re.search(r"x = (\S+), y = (\S+),", str(caught.value)).groups())
    assert np.hypot(*stream(elements_of([Multipole(*row) for row in rows], 1), x, y)[:2]) < 1e-3


@settings(max_examples=40)
@given(x=st.floats(-5, 5), y=st.floats(-5, 5), ratio=st.floats(10, 1000) | st.floats(16.2, 16.45))
def test_stagnation_begins_at_its_closed_form(x, y, ratio):
    found = stagnation_point(elements_of([Multipole(x, y, 1, -ratio)], 1))
    assert bool(found) == (ratio >= 3 * np.sqrt(3) * np.pi)


@pytest.mark.parametrize("body", ["geometry=source", "geometry=sphere", "geometry=sources"])
def test_little_tension_recovers_the_gravity_wave(body):
    none, little, twice = (
        stokesweb.solve(f"{body}&families=leading&tension={T}").crossings[0].chi
        for T in (0, 1e-6, 2e-6)
    )
    assert 0 < little - none < 2e-6
    assert twice - none == pytest.approx(2 * (little - none), rel=1e-3)


@pytest.mark.parametrize("tension", [1e-3, 0.1, 0.24])
def test_both_linear_waves_satisfy_the_dispersion_relation(tension):
    result = solved(f"geometry=linear-source&h=2&tension={tension}&families=leading")
    k = {crossing.family: crossing.chi / 2 for crossing in result.crossings}
    assert [k["leading"], k["capillary"]] == pytest.approx(
        sorted(np.roots([tension, -1, 1])), rel=1e-10
    )


def test_the_capillary_wave_is_on_upstream():
    case = parse("geometry=linear-source&h=1&tension=0.1")
    for x, probe in zip((-1, 1), cases.probe(case, [(-1, 0.2), (1, 0.2)]).points, strict=True):
        waves = {wave.name: wave for wave in probe.waves}
        assert (waves["transverse"].on, waves["capillary"].on) == (x > 0, x < 0)
        for name, root in (("transverse", 1), ("capillary", -1)):
            assert waves[name].chi == pytest.approx(
                linear_saddle(x, 0.2, 1, 0.1, root, 0j), abs=1e-8
            )
        assert not probe.singulants


@pytest.mark.slow
def test_a_wild_newton_step_in_a_slice_is_not_taken():
    rows = [
        (9.07, 108, 67.9, -47.3),
        (-96.3, -65.3, 77.1, -1100),
        (-180, 23.5, 75.7, -47.6),
        (-73.8, 114, 99.8, 4500),
    ]
    result = stokesweb.solve(query(rows, "&z=-51"))  # an overflow is an error in these tests
    assert {curve.element for curve in result.curves} == {1, 2, 3, 4}
    assert max(curve.residual for curve in result.curves) < 2e-9
