"""The algorithms' keys, and what the page shows of their results."""

import math

import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stokesweb import cases
from stokesweb import plotting as figures
from stokesweb.cases import parse
from stokesweb.errors import InputError
from stokesweb.records import Solution


@pytest.mark.parametrize(
    ("query", "key"),
    [
        ("method=mesh", "method"),
        ("geometry=linear-source&method=shooting", "method"),
        ("geometry=linear-source&method=mesh&rho=0.01", "rho"),
        ("rho=0.01", "rho"),
        ("method=shooting&families=all", "families"),
        ("method=shooting&tension=0.1", "tension"),
        ("method=shooting&rho=0.2", "rho"),
        ("method=shooting&nu=2pi", "nu"),
        ("method=shooting&nu=-pi", "nu"),
        ("method=shooting&nu=pi/0", "nu"),
        ("method=shooting&nu=", "nu"),
        ("method=shooting&theta=0;1;2;3;4", "theta"),
        ("method=shooting&re_s=1,1", "re_s"),
        ("method=shooting&re_s=0,1e-14", "re_s"),
        ("method=shooting&im_s=0,51", "im_s"),
        ("method=shooting&nodes=100", "nodes"),
        ("method=shooting&branch=1&branch_y=2&signs=same", "signs"),
    ],
)
def test_bad_settings_are_refused_by_name(query, key):
    with pytest.raises(InputError) as refusal:
        parse(query)
    assert list(refusal.value.problems) == [key]


@pytest.mark.parametrize("text", ["0;pi", "π; 0", "0,pi", "PI,0", "0;1*pi", "0;3.141592653589793"])
def test_angles_as_people_type_them(text):
    assert parse(f"method=shooting&nu={text}").query == parse("method=shooting").query


@given(
    st.floats(0, 2 * math.pi, exclude_max=True)
    | st.fractions(0, "19/10", max_denominator=80).map(lambda share: float(share) * math.pi)
)
def test_an_angle_survives_the_link(angle):
    assert parse(parse(f"method=shooting&nu={angle!r}").link).view.nu == (angle,)


@pytest.mark.slow
@pytest.mark.parametrize(
    "query", ["method=shooting", "geometry=linear-source&method=mesh&lines=both"]
)
def test_a_click_on_a_saved_result_lights_that_hits_ray(solved, query):
    result = Solution.from_json(solved(query).to_json())
    for hit in result.hits[:: len(result.hits) // 6]:
        case = parse(f"{query}&pick={hit.x},{hit.y}")
        picked = cases.pick(case, result)
        (ray,) = picked.rays
        assert abs(ray.x[-1] - hit.x) + abs(ray.y[-1] - hit.y) < 0.5 * hit.residual + 1e-6
    report = figures.describe(case, result, picked)
    assert report.findings[0].title == "The picked hit"
    assert report.headline.startswith(f"{len(result.hits)} rays land")
    for panel in report.panels:
        assert go.Figure(panel.figure).data


def test_every_snapshot_can_be_drawn_even_with_no_hits():
    case = parse("method=shooting&reach=0.5&nodes=2&nu=0&theta=0")
    reports = [figures.describe(case, each.result) for each in cases.stream(case)]
    assert reports[-1].headline == "0 rays land in this window."
