"""Every snapshot of the 3D views can be drawn."""

from xml.etree import ElementTree

import numpy as np
import plotly.graph_objects as go
import pytest
from oracle import solved

from stokesweb import Result, cases
from stokesweb import plotting as figures
from stokesweb.cases import parse
from stokesweb.plotting.report import MAX_PANELS

PAIR = "geometry=sources&sources=-1,0.5,1,-1;1,0,1,1"


@pytest.mark.slow
@pytest.mark.parametrize(
    "query",
    [
        "pick=0.1,1&vertical=im-x",
        "z=-0.2&families=leading&pick=0,0",
        "lines=anti-stokes&extent=0.25&h=0.5&delta=-4",
        "geometry=linear-source&tension=0.1&families=leading&pick=0,0.1",
        "geometry=linear-source&view=singulant&grid=16&pick=2,1",
        "geometry=sphere&view=fluid&grid=16&extent=2",
        f"{PAIR}&families=leading&pick=1,1",
        f"{PAIR}&view=singulant&grid=16&element=2&pick=3,1",
        f"{PAIR}&view=fluid&grid=16&extent=0.5",
    ],
)
def test_every_snapshot_is_a_valid_report(query):
    case = parse(query)
    snapshots = list(cases.stream(case))
    for result in (snapshot.result for snapshot in snapshots[:2] + snapshots[-1:]):
        result = Result.from_json(result.to_json())
        picked = cases.pick(case, result) if result.query == case.query else None
        report = figures.describe(case, result, picked)
        assert len(report.panels) <= MAX_PANELS
        for panel in report.panels:
            go.Figure(panel.figure)
        for table in report.findings:
            assert all(len(row) == len(table.header) for row in table.rows)
    assert ElementTree.fromstring(figures.sketch(case)).tag.endswith("svg")


def test_no_line_is_drawn_between_separate_curves():
    report = figures.describe(parse(""), solved(""))
    assert "x = 0.130260" in report.headline
    for trace in report.panels[1].figure["data"][1:6]:
        assert np.nanmax(np.hypot(np.diff(trace["x"]), np.diff(trace["y"]))) < 0.08


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("-1,0,1,-1;1,0,1,1", "Each of the 2 leading curves has"),
        ("0,-2,1,-0.3;0,2,1,-0.3;3,0,2,0.6", "over elements 1 and 2."),
        ("-1,0,2,-1;1,0,1,1", "over element 2."),
    ],
)
def test_the_headline_names_every_element_with_the_least_chi(rows, words):
    query = f"geometry=sources&sources={rows}&families=leading&extent=4"
    assert words in figures.describe(parse(query), solved(query)).headline
