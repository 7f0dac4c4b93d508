"""The heights that the rays give, as the views and `probe` show them."""

import numpy as np
import pytest

import stokesweb as sw
from stokesweb import cases, plotting
from stokesweb.physics import linear


def sum_of_waves(samples):
    terms = (
        samples.on[name] * samples.amplitude[name] * np.exp(-chi / samples.epsilon)
        for name, chi in samples.chi.items()
    )
    return np.nansum([term.real for term in terms], axis=0)


@pytest.mark.parametrize(
    ("geometry", "y", "expected"),
    [
        (sw.Source(h=3, delta=-1.2 * 9), 1, 0.2428505 - 0.265628j),
        (sw.Source(h=3, delta=1.2 * 9), 2, -0.3858016 + 0.05666525j),
        (sw.Sphere(h=3, radius=0.9), -2, -0.05532536 - 0.1942621j),
    ],
)
def test_probe_gives_the_amplitude_in_the_units_of_the_query(geometry, y, expected):
    sample = sw.probe(geometry, 3 * 5, 3 * y, sw.Wake(epsilon=0.3, waves="rays"))
    assert sample.amplitude["transverse"] == pytest.approx(3 * expected, rel=1e-3)
    assert np.isnan(sample.eta)


def test_the_linearised_sources_amplitudes_sum_to_its_exact_waves():
    x, source = np.linspace(60, 61, 9), sw.LinearSource(h=1, delta=-1)
    samples = sw.probe(source, x, 15, sw.Wake(epsilon=0.4))
    assert samples.on["divergent"].all()
    assert abs(sum_of_waves(samples) - samples.eta).max() < 0.03 * abs(samples.eta).max()


def test_a_weak_sinks_divergent_wave_is_the_linear_one():
    sample = sw.probe(sw.Source(h=1, delta=1e-4), 14, 3.5, sw.Wake(epsilon=0.4, waves="rays"))
    chi, size = linear.waves(14, 3.5, 1)[1], linear.amplitudes(14, 3.5, 1, 1e-4, 0.4)[1]
    found = sample.amplitude["divergent"] * np.exp(-sample.chi["divergent"] / 0.4)
    assert found == pytest.approx(size * np.exp(-chi / 0.4), rel=0.02)


@pytest.mark.slow
def test_the_wake_sets_the_rays_waves_beside_the_full_ones():
    view = sw.Wake(epsilon=0.2, extent=16, grid=33, cut=2)
    result = sw.solve(sw.Source(h=2, delta=-4.8), view)
    layers, cut = result.grids["wake"].layers, result.tables["cut"].columns
    assert 1 < result.quantities["height ratio"] < 1.12
    assert abs(result.quantities["phase error"]) < 0.3
    # The map, the cut and probe each shoot their own rays.
    np.testing.assert_allclose(cut["waves"][::125], layers["waves"][18], atol=2e-6)
    sample = sw.probe(sw.Source(h=2, delta=-4.8), 6, 2, sw.Wake(epsilon=0.2, waves="rays"))
    assert layers["waves"][18, 22] == pytest.approx(sum_of_waves(sample), rel=1e-2)
    assert abs(cut["waves"][cut["x"] < -3]).max() < 1e-3 * abs(cut["waves"]).max()
    panels = plotting.describe(cases.parse(result.query), result).panels
    ours, theirs = (result.plot(name).data[0] for name in ("waves map", "asymptotic map"))
    assert ours.zmax == theirs.zmax
    assert "times as high" in panels[-1].caption


@pytest.mark.slow
def test_the_rays_reach_far_below_the_full_solvers_speeds(monkeypatch):
    monkeypatch.delattr("stokesweb.solvers.wake.heights.solve_surface")
    view = sw.Wake(epsilon=0.003, extent=2, grid=17, waves="rays")
    result = sw.solve(sw.Sphere(h=1, radius=0.3), view)
    envelope = result.grids["wake"].layers["envelope"]
    assert np.log(envelope[8, -1]) * 0.003 == pytest.approx(-0.6748375, rel=0.03)
    for name in ("envelope map", "remainder"):
        trace = result.plot(name).data[0]
        assert 0.1 < np.nanmax(trace.z if name == "envelope map" else trace.y) < 10


def test_the_linear_surface_is_right_at_the_slowest_speed():
    source, view = sw.LinearSource(h=1, delta=-1), sw.Wake(epsilon=0.002, extent=1, grid=17)
    eta = sw.solve(source, view).grids["wake"].layers["eta"]
    assert eta[8, -1] == pytest.approx(linear.elevation(1, 0, 1, -1, 0.002), rel=1e-8)


@pytest.mark.slow
def test_a_flow_with_no_formula_shows_the_full_solution_and_says_so():
    body = sw.Sources([(0, 0, 1, -0.3), (0, 0, 2, -0.3)])
    result = sw.solve(body, sw.Wake(extent=3, grid=16, waves="rays"))
    layers = result.grids["wake"].layers
    assert ("eta" in layers, "waves" in layers) == (True, False)
    assert np.isfinite(layers["pattern"]).mean() > 0.9
    assert any("no formula" in warning for warning in result.warnings)


@pytest.mark.slow
def test_the_rays_carry_the_drag_curve_to_low_speed_and_overlap_the_full_one():
    view = sw.Drag(start=0.01, stop=0.2, points=2)
    table = sw.solve(sw.Source(h=2, delta=-4.8), view).to_dataframe()
    assert np.isnan(table.drag[0])
    assert np.log(table.rays[0]) * 0.01 == pytest.approx(-2 * 2 * 0.7032364, rel=0.03)
    assert 1 < table.rays[1] / table.drag[1] < 1.25
