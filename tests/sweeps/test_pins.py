import numpy as np
import pytest

from stokesweb import plotting as figures
from stokesweb import solve
from stokesweb.cases import parse, stream
from stokesweb.cases.query import join
from stokesweb.errors import InputError
from stokesweb.records import Solution, finish


def pinning(query, pin):
    return f"{query}&{join({'pin': pin})}"


def overlays(report):
    """The pinned traces, by panel."""
    found = {
        panel.name: [
            trace for trace in panel.figure["data"] if trace.get("legendgroup") == "pinned"
        ]
        for panel in report.panels
    }
    return {name: traces for name, traces in found.items() if traces}


@pytest.mark.parametrize(
    ("query", "pin", "message"),
    [
        ("", "geometry=step", "ξ-plane"),
        ("geometry=smooth-step", "h=1", "3D"),
        ("geometry=smooth-step", "geometry=step", "ξ-plane"),
        ("", pinning("h=1", "h=2"), "holds another pin"),
        ("", "delta=0", "uniform stream"),
        ("", "sweep=h", "sweep of h"),
        ("sweep=delta", "sweep=h", "sweep of h"),
    ],
)
def test_pins_that_cannot_be_compared(query, pin, message):
    with pytest.raises(InputError, match=message) as refusal:
        parse(pinning(query, pin))
    assert list(refusal.value.problems) == ["pin"]


def test_a_pin_survives_the_link():
    pin = "geometry=formula&speed=1 + 0.3/(1 + x^2)"
    case = parse(parse(pinning("geometry=smooth-step", pin)).link)
    assert case.pin.query == parse(pin).query
    assert case.unpinned.query == parse("geometry=smooth-step&pin=").query


def test_pinning_solves_nothing_twice(memo, monkeypatch):
    ours, theirs = "geometry=step", "geometry=step&b=3"
    first = finish(stream(parse(pinning(ours, theirs)), memo))
    monkeypatch.delattr("stokesweb.solvers.plane.lines.solve")
    swapped = finish(stream(parse(pinning(theirs, ours)), memo))
    assert memo.written == [parse(ours).query, parse(theirs).query]
    assert swapped.pinned.crossings[0].at == first.crossings[0].at


def test_the_table_sets_the_crossings_side_by_side():
    query = pinning("geometry=smooth-step", "geometry=smooth-step&delta=2")
    report = figures.describe(parse(query), Solution.from_json(solve(query).to_json()))
    ours, theirs, change = map(float, report.findings[0].rows[0][4:])
    assert (ours, theirs) == pytest.approx((np.pi / 1.5**2, np.pi / 4), rel=1e-8)
    assert change == pytest.approx(ours - theirs, abs=1e-3)
    assert report.findings[1].rows == (("delta", "1", "2"),)
    assert overlays(report)["plane"][0]["name"] == "pinned: δ = 2"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("query", "panel"),
    [
        ("families=leading", "plan"),
        ("sweep=h&points=2", "plan"),
        ("view=wake&grid=16&waves=rays", "envelope map"),
    ],
)
def test_the_pinned_curve_is_drawn_from_above(query, panel):
    pin = "delta=-1&families=leading"
    case = parse(pinning(query, pin))
    reports = [figures.describe(case, snapshot.result) for snapshot in stream(case)]
    (line,) = overlays(reports[-1])[panel]
    np.testing.assert_array_equal(line["x"][:-1], solve(pin).curves[0].x)
    assert "δ = −1" in line["name"]
    assert "space" not in overlays(reports[-1])


def test_a_pinned_sweep_is_drawn_on_the_axes_of_this_one():
    query = pinning("sweep=delta&points=2", "sweep=delta&h=1&points=2&spacing=linear")
    result = solve(query)
    drawn = overlays(figures.describe(parse(query), result))
    assert set(drawn) == {"sweep crossing", "sweep chi"}
    (line,) = drawn["sweep crossing"]
    assert list(line["x"][:2]) == [1e-4, 4]
    # Twice the depth and four times the strength is the same flow at twice the size.
    assert line["y"][:2] == pytest.approx(2 * result.tables["sweep"].columns["at"], rel=1e-8)
