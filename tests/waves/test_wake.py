import numpy as np
import plotly.graph_objects as go
import pytest

import stokesweb
from stokesweb import cases
from stokesweb import plotting as figures
from stokesweb.cases import parse
from stokesweb.errors import InputError
from stokesweb.physics import linear
from stokesweb.records import Grid, Solution, finish

LINEAR = "geometry=linear-source&h=1&delta=-1&view=wake&waves=rays"


def closed_form_basis(case, centres=(0,)):
    """Singulant maps of linearised sources at these x."""
    x = y = np.linspace(-case.view.extent, case.view.extent, case.view.grid)
    grids = {}
    for index, centre in enumerate(centres, 1):
        transverse, divergent = linear.waves(x - centre, y[:, None], case.geometry.h)
        downstream = x > centre
        switched = {
            "transverse": downstream,
            "divergent": downstream & (divergent.imag > transverse.imag),
        }
        for (name, on), chi in zip(switched.items(), (transverse, divergent), strict=True):
            layers = {"re": chi.real, "im": chi.imag, "on": np.where(np.isnan(chi), np.nan, on)}
            layers["cut"] = np.zeros(chi.shape)
            grids[f"{name} {index}"] = Grid(x=x, y=y, layers=layers)
    return Solution(query="", grids=grids)


class Maps:
    """A memo that answers with these singulant maps, and notes what it was asked for."""

    def __init__(self, maps):
        self.maps, self.asked = maps, []

    def get(self, case):
        if not isinstance(case.view, stokesweb.Singulant):
            return None
        self.asked.append(case)
        return self.maps

    def put(self, case, result):
        """Nothing is kept."""


def basis(case):
    maps = Maps(closed_form_basis(case))
    finish(cases.stream(case, maps))
    return maps.asked[0]


def solve(query, centres=(0,)):
    case = parse(query)
    return finish(cases.stream(case, Maps(closed_form_basis(case, centres))))


def test_the_rays_do_not_depend_on_epsilon_or_the_cut():
    first = basis(parse("view=wake&waves=rays&h=2&delta=1&extent=5&grid=30"))
    assert first.query == parse("view=singulant&h=2&delta=1&extent=5&grid=30").query
    moved = parse("view=wake&waves=rays&h=2&delta=1&extent=5&grid=30&epsilon=0.3&cut=1")
    assert basis(moved).query == first.query


def test_a_cut_outside_the_window_is_refused():
    with pytest.raises(InputError, match=r"cut = -3\.5 .* -3 to 3"):
        parse("view=wake&waves=rays&extent=3&cut=-3.5")


def test_the_map_and_the_cut_hold_the_exact_elevation():
    result = solve(f"{LINEAR}&epsilon=0.25&extent=10&grid=21&cut=2")
    assert result.grids["wake"].layers["eta"][11, 15] == pytest.approx(0.0013333522, abs=1e-10)
    assert result.tables["cut"].columns["exact"][-1] == pytest.approx(-0.0051093781, abs=1e-10)


def test_error_function_switching_is_right_to_order_root_epsilon():
    errors = [
        solve(f"{LINEAR}&extent=2&grid=16&epsilon={epsilon}").quantities["relative error"]
        for epsilon in (0.1, 0.025)
    ]
    assert errors[1] < 0.06
    assert np.log(errors[0] / errors[1]) / np.log(4) == pytest.approx(0.5, abs=0.07)


@pytest.mark.slow
def test_the_divergent_wave_is_off_outside_the_wedge_and_on_inside_it():
    cut = solve(f"{LINEAR}&extent=40&grid=16&epsilon=0.5&cut=10").tables["cut"].columns
    x = cut["x"]
    sizes, singulants = linear.amplitudes(x, 10, 1, -1, 0.5), linear.waves(x, 10, 1)
    transverse, divergent = (np.array(sizes) * np.exp(-np.array(singulants) / 0.5)).real
    np.testing.assert_allclose(cut["waves"][(x > 18) & (x < 22)], transverse[(x > 18) & (x < 22)])
    np.testing.assert_allclose(cut["waves"][x > 39], (transverse + divergent)[x > 39], atol=1e-6)


@pytest.mark.parametrize("faint", ["delta=-1&cut=5", "delta=1e-305"])
def test_a_remainder_below_round_off_is_left_out_with_a_reason(faint):
    result = solve(f"geometry=linear-source&view=wake&waves=rays&h=1&epsilon=0.02&grid=16&{faint}")
    assert "remainder" not in result.tables
    assert any("round-off" in warning for warning in result.warnings)


def test_without_a_prefactor_the_waves_have_unit_amplitude():
    result = solve("view=wake&waves=rays&h=1&delta=-1&epsilon=0.2&extent=6&grid=101")
    layers, cut = result.grids["wake"].layers, result.tables["cut"].columns
    for x, pattern in (result.grids["wake"].x, layers["pattern"][50]), (cut["x"], cut["pattern"]):
        expected = (x > 0) * np.cos(x / 0.2)
        np.testing.assert_allclose(
            (pattern * np.exp(5))[abs(x) > 3], expected[abs(x) > 3], atol=1e-9
        )
    assert layers["pattern"][50, 50] == pytest.approx(np.exp(-5) / 2)
    assert (layers["size"][50, -1], layers["phase"][50, -1]) == pytest.approx((np.exp(-5), 30))
    assert np.isnan(layers["size"][:, :50]).all()


def test_the_waves_of_several_elements_add():
    query = "view=wake&waves=rays&h=1&delta=-1&epsilon=0.5&grid=60"
    first, second, both = (
        solve(query, centres).grids["wake"].layers["pattern"] for centres in ([-1], [2], [-1, 2])
    )
    np.testing.assert_allclose(both, first + second, atol=1e-15)


def test_a_blank_in_the_singulant_stays_blank():
    case = parse("view=wake&waves=rays&extent=3&grid=61&cut=0.02")
    grids = dict(closed_form_basis(case).grids)
    grid = grids["transverse 1"]
    layers = {name: np.where(grid.x > 2, np.nan, layer) for name, layer in grid.layers.items()}
    grids["transverse 1"] = Grid(x=grid.x, y=grid.y, layers=layers)
    result = finish(cases.stream(case, Maps(Solution(grids=grids))))
    assert (np.isnan(result.grids["wake"].layers["pattern"]) == (grid.x > 2)).all()
    cut = result.tables["cut"].columns
    assert np.isnan(cut["pattern"][cut["x"] > 2.01]).all()
    assert np.isfinite(cut["pattern"][cut["x"] < 1.89]).all()


def test_the_cut_is_not_interpolated_across_a_jump_of_the_singulant():
    case = parse("view=wake&waves=rays&extent=3&grid=61&cut=0.02")
    grid = closed_form_basis(case).grids["transverse 1"]
    layers = grid.layers | {"cut": np.tile(np.eye(61)[50], (61, 1))}
    basis = Solution(grids={"transverse 1": Grid(x=grid.x, y=grid.y, layers=layers)})
    result = finish(cases.stream(case, Maps(basis)))
    layers, cut = result.grids["wake"].layers, result.tables["cut"].columns
    assert np.isfinite(layers["pattern"]).all()
    assert layers["jumps"].sum() == layers["jumps"][:, 50].sum() == 61
    assert np.isnan(cut["pattern"][abs(cut["x"] - 1.95) < 0.04]).all()
    assert np.isfinite(cut["pattern"][abs(cut["x"] - 2) > 0.11]).all()


@pytest.mark.slow
@pytest.mark.parametrize("geometry", ["source", "linear-source"])
def test_aliased_waves_are_reported_and_not_drawn(geometry):
    assert not solve(f"view=wake&waves=rays&geometry={geometry}").warnings
    case = parse(f"view=wake&waves=rays&geometry={geometry}&grid=17")
    result = stokesweb.solve(case.query)
    assert "grid = 17" in result.warnings[-1]
    surface = figures.describe(case, result).panels[0].figure["data"][0]["z"]
    assert np.isnan(surface[8, 9:]).all()
    assert np.isfinite(surface[:, :4]).all()


def test_the_phase_of_a_faint_wave_is_not_aliased_either():
    layers = solve("view=wake&waves=rays&h=1&delta=-1&epsilon=0.05&grid=41").grids["wake"].layers
    assert not layers["pattern aliased"][0].any()
    assert layers["phase aliased"][0, 21:].all()


@pytest.mark.slow
@pytest.mark.parametrize("geometry", ["source", "linear-source"])
def test_every_snapshot_can_be_saved_and_drawn(geometry):
    case = parse(f"view=wake&waves=rays&geometry={geometry}&grid=24&epsilon=0.4")
    for snapshot in cases.stream(case):
        report = figures.describe(case, Solution.from_json(snapshot.result.to_json()))
        drawn = [go.Figure(panel.figure) for panel in report.panels]
    assert all(figure.data for figure in drawn)
    assert ("from the rays alone" in report.headline) == (geometry == "source")


@pytest.mark.slow
def test_the_wake_of_a_weak_source_tends_to_that_of_the_linearised_one():
    query = "view=wake&waves=rays&h=1&delta=-0.0001&epsilon=0.5&grid=40&extent=4"
    found = stokesweb.solve(query).grids["wake"].layers["pattern"]
    expected = solve(query).grids["wake"].layers["pattern"]
    assert abs(found - expected).max() < 0.01 * abs(expected).max()
