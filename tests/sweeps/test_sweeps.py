import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from stokesweb import plotting as figures
from stokesweb import solve
from stokesweb.cases import draft, parse, probe, stream
from stokesweb.cases.keys import offered
from stokesweb.errors import InputError
from stokesweb.geometries import GEOMETRIES
from stokesweb.records import Solution, finish
from stokesweb.solvers.crossings import gather

SWEEPS = [
    f"geometry={geometry.name}&sweep={key}"
    for geometry in GEOMETRIES
    for row, _ in offered(geometry)
    if row.key == "sweep"
    for key in row.kind.options
]


def panels(query, result):
    return {panel.name: panel for panel in figures.describe(parse(query), result).panels}


def regathered(query, parts):
    case = parse(query)
    return replace(gather(case.view.swept(case.geometry), parts), query=case.query)


def drawn(panel, name):
    return next(trace for trace in panel.figure["data"] if trace.get("name") == name)


@pytest.mark.slow
@pytest.mark.parametrize("query", SWEEPS)
def test_every_sweep_has_a_default_range_with_crossings_at_both_ends(query):
    assert parse(parse(query).link).link == parse(query).link
    result = solve(query + "&points=2")
    assert (result.tables["sweep"].columns["residual"] < 1e-8).all()
    assert "the crossing is at" in figures.describe(parse(result.query), result).headline
    assert figures.sketch(parse(query)).startswith("<svg")


@pytest.mark.slow
@given(
    st.floats(-2.9, 2.9), st.floats(-3.99, 1.2), st.sampled_from([-1, 1]), st.floats(0.021, 0.99)
)
def test_default_ranges_suit_any_valid_body(depth, strength, sign, radius):
    h = 10**depth
    source, sphere = f"delta={sign * 10**strength * h * h}", f"geometry=sphere&radius={radius * h}"
    for body, key in ((source, "h"), (source, "delta"), (sphere, "h"), (sphere, "radius")):
        assert draft(f"h={h}&{body}&sweep={key}&points=2").problems == {}


def test_spacing():
    assert parse("sweep=delta&from=-0.001&to=-1&points=4").view.values == [-1e-3, -1e-2, -0.1, -1]
    assert parse("sweep=tension&from=0.15&to=0&points=4").view.values == [0.15, 0.1, 0.05, 0]


@pytest.mark.parametrize(
    ("query", "key", "message"),
    [
        ("sweep=delta&to=-5", "to", "stagnates"),
        ("sweep=h&from=-1", "from", "h = '-1' is out of range"),
        ("sweep=delta&from=-0.1&to=0.2&points=4", "points", "puts delta = 0 in"),
        ("geometry=step&sweep=b&from=0.5&to=1.5&points=3", "points", "no step"),
        ("geometry=sphere&sweep=radius&to=1", "to", "breaks the surface"),
        ("sweep=tension&spacing=log", "spacing", "one sign"),
        ("sweep=h&from=1&to=1", "to", "nothing to sweep"),
        ("sweep=tension&from=0&to=0", "to", "nothing to sweep"),
        ("sweep=h&points=65", "points", "2 to 64"),
        ("sweep=h&points=3&frame=4", "frame", "1 to 3"),
        ("sweep=tension&delta=0", "delta", "uniform stream"),
        ("sweep=radius", "sweep", "h, delta, tension"),
        ("geometry=airy&sweep=h", "sweep", "does not apply"),
        ("view=wake&sweep=h", "sweep", "needs view=sweep"),
    ],
)
def test_refusals_name_the_key_to_change(query, key, message):
    with pytest.raises(InputError, match=message) as refusal:
        parse(query)
    assert list(refusal.value.problems) == [key]


def test_a_sweep_cannot_be_probed():
    with pytest.raises(InputError, match="sweep = h"):
        probe(parse("sweep=h"), [(1, 1)])


def test_the_step_follows_its_closed_form_and_breaks_where_it_turns_over():
    query = "geometry=step&sweep=b&from=0.75&to=2.25&points=4"
    result = solve(query)
    table = json.loads(result.to_json())["tables"]["sweep"]["columns"]
    assert table["b"] == [0.75, 1.25, 1.75, 2.25]
    assert table["chi"][1:] == pytest.approx(np.pi / np.array(table["b"][1:]) ** 1.5, rel=1e-10)
    assert table["branch"] == [1, 2, 2, 2]
    assert np.isnan(drawn(panels(query, result)["sweep chi"], "gravity")["y"][1])


def test_a_weak_source_tends_to_the_two_thirds_law():
    query = "sweep=delta&from=-2.5e-5&to=-2.5e-3&points=5"
    result = solve(query)
    shortfall = 2 / 3 - result.tables["sweep"].columns["exponent"]
    assert 0 < shortfall[0] < 0.015
    # The next term is smaller by |δ|^(1/3).
    assert shortfall[2:4] / shortfall[1:3] == pytest.approx(10 ** (1 / 6), rel=0.06)
    guide = drawn(panels(query, result)["sweep crossing"], "slope 2/3")
    assert np.diff(np.log(guide["y"])) / np.diff(np.log(guide["x"])) == pytest.approx(2 / 3)


def test_parts_are_single_solves_streamed_and_remembered(memo):
    case = parse("sweep=h&from=0.5&to=1&points=3")
    snapshots = list(stream(case, memo))
    assert [len(each.result.parts) for each in snapshots] == [1, 2, 3]
    assert all(figures.describe(case, each.result).panels for each in snapshots)
    assert memo.expected == [memo.written]
    result = Solution.from_json(snapshots[-1].result.to_json())
    assert (
        result.tables["sweep"].columns["at"][1] == solve("h=0.75&families=leading").crossings[0].at
    )
    finish(stream(parse("sweep=h&from=0.5&to=1&points=5"), memo))
    assert len(memo.written) == 5


def test_a_value_with_no_crossing_is_a_gap():
    query = "geometry=smooth-step&sweep=delta&from=1&to=3&points=3"
    first, middle, last = solve(query).parts
    result = regathered(query, [first, replace(middle, crossings=()), last])
    assert json.loads(result.to_json())["tables"]["sweep"]["columns"]["branch"] == [1, None, 2]
    assert "delta = 2" in result.warnings[0]
    line = drawn(panels(query, result)["sweep crossing"], "gravity")
    np.testing.assert_array_equal(line["x"], [1, np.nan, 3, np.nan])


def test_a_sweep_with_no_crossing_is_still_drawn():
    query = "geometry=formula&speed=2&sweep=tension&from=0.01&points=2&spacing=log"
    report = figures.describe(parse(query), solve(query))
    assert "no crossing" in report.headline
    assert [row[1] for row in report.findings[0].rows] == ["no crossing"] * 2


def test_a_change_of_singularity_breaks_the_line():
    query = "geometry=smooth-step&sweep=delta&from=1&to=1.1&points=2"
    first, last = solve(query).parts
    higher = tuple(replace(curve, y=curve.y + 2 * np.pi) for curve in last.curves)
    marks = (*last.marks, *(replace(mark, y=mark.y + 2 * np.pi) for mark in last.marks))
    result = regathered(query, [first, replace(last, curves=higher, marks=marks)])
    assert list(result.tables["sweep"].columns["branch"]) == [1, 2]


def test_the_slider_redraws_one_result():
    result = solve("sweep=h&points=2")
    for frame, part in enumerate(result.parts, 1):
        plan = panels(f"sweep=h&points=2&frame={frame}", result)["plan"]
        np.testing.assert_array_equal(drawn(plan, "leading")["x"][:-1], part.curves[0].x)
