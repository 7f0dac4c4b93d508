"""Which curves are active: the recorded verdicts, against the series run afresh."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import beta, gamma

import stokesweb as sw
from stokesweb.solvers.series import expansion, growth
from stokesweb.solvers.series.bounds import LATE, NEGLIGIBLE, Bounds


def verdicts(result):
    return {curve.family: curve.active for curve in result.curves}


@cache
def default():
    return sw.solve(sw.Source())


def test_of_the_five_families_only_the_leading_one_is_active():
    assert verdicts(default()) == {
        "leading": "yes",
        "second": "undecided",
        "wings": "no",
        "wedge": "no",
        "spikes": "no",
    }
    for curve in default().curves:
        if curve.active != "undecided":
            assert "series" in curve.standing
            assert 0 < curve.columns["tested"].mean() < 1
    assert verdicts(sw.Result.from_json(default().to_json())) == verdicts(default())
    assert set(default().to_dataframe().active) == {"yes", "no", "undecided"}


def test_active_curves_are_drawn_boldly():
    lines = {trace.name: trace for trace in default().plot("plan").data}
    for faint in lines["wings, inactive"], lines["second"]:
        assert faint.line.width < lines["leading"].line.width / 2
        assert faint.opacity < lines["leading"].opacity


@pytest.mark.parametrize(
    "query",
    ["tension=0.1", "z=-0.1", "h=1&delta=-16.2", "geometry=sources", "geometry=sphere&radius=0.97"],
)
def test_a_verdict_goes_no_further_than_the_flows_that_were_tested(query):
    assert verdicts(sw.solve(f"{query}&families=leading")) == {"leading": "undecided"}


def test_a_verdict_goes_no_further_than_the_parts_that_were_tested():
    assert verdicts(sw.solve("h=1&delta=-1.2&extent=0.5"))["spikes"] == "undecided"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("geometry=linear-source", {"leading": "yes", "wings": "no"}),
        ("geometry=step&lines=stokes", {"gravity": "yes"}),
        ("geometry=step&tension=0.1&extent=8", {"gravity": "undecided"}),
    ],
)
def test_exact_theories_give_their_own_verdicts(query, expected):
    first = {curve.family: curve.active for curve in sw.solve(query).curves[::-1]}
    assert expected.items() <= first.items()


def test_the_bound_tends_to_the_prefactor_of_a_curve_that_is_active():
    """Over a linearised source the envelope of ηₙ is |δ| n! ∫ cos^(2n − 1) θ dθ / 2π²."""
    source = sw.LinearSource(h=1, delta=-1)
    bounds = Bounds.on(sw.solve(source, sw.Rays(families="leading")).curves, source.body)
    box = expansion.Box(8, 96, 70, 0.5)
    for spectrum in expansion.linear_terms(box, expansion.source(box, -1), 16):
        bounds.add(box, spectrum)
    envelope = gamma(17) * beta(16, 0.5) / (2 * np.pi**2)
    assert bounds.rows[-1][0] == pytest.approx(envelope / (2 * gamma(16.5)), rel=1e-3)
    assert bounds.rows[-1][0] == pytest.approx(bounds.rows[-5][0], rel=0.01)


def test_a_spheres_first_term_is_the_pressure_under_a_lid():
    box, x, y = expansion.Box(8, 80, 56, 0.3), np.linspace(-1, 1, 9), np.array([0, 0.7])
    (first,) = expansion.nonlinear_terms(box, expansion.doublet(box, 0.064), 1)
    square = x**2 + y[:, None] ** 2 + 1
    u, v = 1 + 0.064 * (square - 3 * x**2) / square**2.5, -0.192 * x * y[:, None] / square**2.5
    np.testing.assert_allclose(
        box.signal(first, x, y).real, (1 - u**2 - v**2) / 2, atol=growth._BOX_ERROR
    )


@pytest.mark.slow
@pytest.mark.parametrize("radius", [0.07, 0.5, 0.9])
def test_the_series_finds_a_spheres_leading_curve(radius):
    result = sw.solve(sw.Sphere(h=2, radius=2 * radius), sw.Series(terms=18))
    found, leading = result.tables["estimates"].columns, result.curves[0]
    tested = found["y"] <= abs(leading.y[leading.columns["tested"] == 1]).max()
    assert leading.active == "yes"
    assert (abs(found["chi"] - found["ray chi"]) < found["chi error"])[tested].all()
    assert result.plot("series bounds").data


@pytest.mark.slow
@settings(max_examples=6)
@given(st.floats(-3, 1.2), st.sampled_from([-1, 1]))
def test_between_the_surveyed_strengths_the_series_upholds_the_record(power, sign):
    source = sw.Source(h=1, delta=sign * 10**power)
    recorded, fresh = sw.solve(source), sw.solve(source, sw.Series(terms=18))
    bounds = fresh.tables["bounds"].columns
    shares = np.fmin.reduce(bounds["bound"][LATE - 1 :]) / bounds["bound"][-1, 0]
    assert 0.5 < bounds["bound"][-1, 0] / bounds["bound"][-5, 0] < 2
    checked = 0
    for number, curve in enumerate(recorded.curves, 1):
        if curve.active == "no":
            assert fresh.curves[number - 1].active == "no"
            tested = np.isin(bounds["chi"][0], curve.chi[curve.columns["tested"] == 1])
            held = shares[tested & (bounds["curve"][0] == number)]
            assert (held < NEGLIGIBLE).all()
            checked += len(held)
    assert checked
