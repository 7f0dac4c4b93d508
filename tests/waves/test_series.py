import json
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import beta, gamma

import stokesweb
from stokesweb import cases
from stokesweb import plotting as figures
from stokesweb.cases import parse
from stokesweb.physics.linear_map import elevation_map
from stokesweb.records import Solution, finish
from stokesweb.solvers.series import estimates as series
from stokesweb.solvers.series import expansion, growth

REFERENCE = json.loads((Path(__file__).parents[1] / "reference.json").read_text("utf-8"))
X, Y = np.linspace(-1, 1, 9), np.array([0, 0.7])


def without_rays(query):
    case = parse(f"view=series&{query}")
    return finish(series.solve(case.geometry, case.view.terms, Solution()))


def terms(kind, delta, count, shift=0.3):
    box = expansion.Box(8, 80, 56, shift)
    spectra = kind(box, expansion.source(box, delta), count)
    return np.array([box.signal(spectrum, X, Y) for spectrum in spectra])


def test_the_first_term_is_the_pressure_under_a_lid():
    pull = 3 / (2 * np.pi) / (X**2 + Y[:, None] ** 2 + 1) ** 1.5
    expected = (1 - (1 + X * pull) ** 2 - (Y[:, None] * pull) ** 2) / 2
    found = terms(expansion.nonlinear_terms, -3, 1)[0].real
    np.testing.assert_allclose(found, expected, rtol=0, atol=2e-3)


def test_linear_terms_are_those_of_the_exact_solution():
    tails = [elevation_map(X, Y, 1, -1, 0.5, without) for without in (5, 6)]
    expected = (tails[0] - tails[1]) / 0.5**6
    found = terms(expansion.linear_terms, -1, 6)[-1].real
    assert abs(found - expected).max() < 1e-3 * abs(expected).max()


def test_a_weak_source_gives_the_linear_terms():
    weak, linear = (
        terms(kind, 1e-6, 8) for kind in (expansion.nonlinear_terms, expansion.linear_terms)
    )
    np.testing.assert_allclose(weak, linear, rtol=1e-4)


def test_the_shift_changes_only_the_round_off():
    first, second, unshifted = (
        terms(expansion.nonlinear_terms, -1.2, 14, s) for s in (0.3, 0.35, 0)
    )
    assert first.dtype == np.complex128
    assert growth.agrees(first[-1], second[-1])
    assert growth.agrees(first[4], unshifted[4])
    assert not growth.agrees(first[-1], unshifted[-1])


def test_a_factorial_over_a_power_is_read_exactly():
    x, n = np.linspace(-1, 1, 101), np.arange(10, 13)[:, None]
    late = np.exp(x) * gamma(n + 0.7) / (0.6 - 1j * (x - 0.23)) ** n
    np.testing.assert_allclose(growth.reading(x, late), [0.23, 0.6], rtol=1e-10)


def test_readings_that_do_not_settle_give_no_estimate():
    assert growth.extrapolate(np.random.default_rng(0).uniform(0.5, 1, (20, 2)), 1) is None
    assert growth.extrapolate(np.full((20, 2), np.nan), 1) is None


@pytest.mark.slow
def test_the_default_source_is_found_within_one_per_cent_without_rays():
    found = without_rays("h=0.5&delta=-0.3").tables["estimates"].columns
    rows = REFERENCE["curves: rows of x, |y|, chi"]["geometry=source&h=0.5&delta=-0.3"]["leading"]
    x, y, chi = np.array(rows[:3]).T
    np.testing.assert_array_equal(found["y"][:3], y)
    assert (abs(found["x"][:3] - x) < found["x error"][:3]).all()
    assert (abs(found["chi"][:3] - chi) < found["chi error"][:3]).all()
    assert found["chi error"][0] < 0.01 * chi[0]


def test_the_linearised_source_gives_its_closed_form():
    found = without_rays("geometry=linear-source&h=2&delta=1e-305").tables["estimates"].columns
    assert (abs(found["chi"] - (2 + np.hypot(2, found["y"])) / 2) < found["chi error"]).all()
    assert (found["chi error"] < 0.005 * found["chi"]).all()
    assert abs(found["x"]).max() < 1e-6


@pytest.mark.parametrize("geometry", ["source", "linear-source"])
def test_an_envelope_is_given_in_the_units_of_the_query(geometry):
    axis = without_rays(f"geometry={geometry}&h=10&delta=-0.02&terms=12").tables["axis"].columns
    # Over the source it is |δ| n! ∫ cos^(2n − 1) θ dθ / (2π² h^(n + 1)). Here n = 8.
    expected = 0.02 * gamma(9) * beta(8, 0.5) / (2 * np.pi**2 * 10**9)
    assert 10 ** axis["log10 envelope"][7, 150] == pytest.approx(expected, rel=1e-3)


@pytest.mark.slow
def test_round_off_ends_the_series_and_says_so():
    result = without_rays("h=1&delta=-16")
    found = result.tables["estimates"].columns
    assert 12 < found["terms"][0] < 24
    assert f"after {found['terms'][0]:.0f} of the 24" in result.warnings[0]
    assert np.isnan(found["chi"][-1])
    assert "no estimate at y = 1.5" in result.warnings[-1]


@pytest.mark.slow
@settings(max_examples=8)
@given(st.floats(-4, 0.8), st.floats(-3, 3), st.sampled_from([-1, 1]))
def test_the_rays_lie_within_the_error_bars(strength, depth, sign):
    h = 10**depth
    result = stokesweb.solve(f"view=series&terms=18&h={h}&delta={sign * 10**strength * h**2}")
    found = result.tables["estimates"].columns
    given = np.isfinite(found["chi"])
    assert given[0]
    for name in ("x", "chi"):
        assert (abs(found[name] - found[f"ray {name}"]) < found[f"{name} error"])[given].all()


@pytest.mark.slow
@pytest.mark.parametrize("geometry", ["source", "linear-source"])
def test_every_snapshot_can_be_saved_and_drawn(geometry):
    case = parse(f"view=series&terms=12&geometry={geometry}")
    snapshots = [item for item in cases.stream(case) if item.result.query == case.query]
    counts = [item.result.tables["estimates"].columns["terms"][0] for item in snapshots]
    assert sorted(set(counts)) == list(range(13))
    for snapshot in snapshots:
        report = figures.describe(case, Solution.from_json(snapshot.result.to_json()))
        assert all(go.Figure(panel.figure).data for panel in report.panels)
    assert report.findings[0].rows[0][-1] == "yes"
