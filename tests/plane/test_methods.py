"""The dissertation's algorithms against the converged lines."""

import numpy as np
import pytest

from stokesweb import InputError, solve


def miss(result):
    return max(hit.distance for hit in result.hits)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["integral", "charpit"])
@pytest.mark.parametrize(
    ("query", "power"),
    [("step", 2.5), ("step&b=1&c=2", 2.5), ("smooth-step", 3), ("smooth-step&delta=-0.5", 3)],
)
def test_rays_converge_at_the_order_of_the_local_form(method, query, power):
    (converged,) = solve(f"geometry={query}").crossings
    coarse, fine = (
        solve(f"geometry={query}&method={method}&divisions=3&rho={rho}&tolerance=1e-11")
        for rho in (0.02, 0.005)
    )
    (crossing,) = fine.crossings
    assert (crossing.at, crossing.chi) == pytest.approx((converged.at, converged.chi), rel=2e-5)
    assert np.log(miss(coarse) / miss(fine)) / np.log(4) == pytest.approx(power, abs=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["integral", "charpit"])
@pytest.mark.parametrize("rho", [1e-4, 1e-7])
def test_a_start_that_is_closer_than_the_tolerance_still_converges(method, rho):
    (converged,) = solve("geometry=smooth-step").crossings
    hits = solve(f"geometry=smooth-step&method={method}&divisions=3&rho={rho}").hits
    assert hits
    for hit in hits:
        assert (hit.x, hit.chi) == pytest.approx((converged.at, converged.chi), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("query", ["smooth-step&tension=0.1", "step&tension=0.05", "formula"])
def test_the_two_methods_follow_the_same_rays(query):
    integral, charpit = (
        solve(f"geometry={query}&method={method}&divisions=2") for method in ("integral", "charpit")
    )
    assert integral.hits
    for one, other in zip(integral.hits, charpit.hits, strict=True):
        assert (one.x, one.chi) == pytest.approx((other.x, other.chi), rel=1e-6, abs=1e-7)


@pytest.mark.slow
def test_only_branch_one_lands_and_no_ray_lands_by_way_of_a_loop():
    result = solve("geometry=smooth-step&method=integral")
    assert len(result.curves) == 64
    assert {hit.label.split(",")[0] for hit in result.hits} == {"branch 1"}
    np.testing.assert_allclose([hit.chi for hit in result.hits], np.pi / 1.5**2, atol=1e-5)
    starts = np.array([complex(curve.x[0], curve.y[0]) for curve in result.curves])
    np.testing.assert_allclose(abs(starts - 1j * np.pi), 0.01)


def test_settings_take_effect():
    start = "geometry=smooth-step&method=integral&divisions=2"
    assert not solve(f"{start}&branch=2").crossings
    assert any("bound" in curve.ends[1] for curve in solve(f"{start}&bound=2").curves)
    assert any("not small" in warning for warning in solve(f"{start}&rho=0.3").warnings)


@pytest.mark.parametrize(
    ("query", "key"),
    [
        ("step&b=1&c=1", "b"),
        ("step&b=1.00000001&c=1", "b"),
        ("step&c=0", "c"),
        ("step&method=shooting", "method"),
        ("step&rho=0.1", "rho"),
        ("airy&method=charpit", "method"),
        ("airy&tension=0.1", "tension"),
        ("smooth-step&delta=0", "delta"),
        ("smooth-step&delta=-2", "delta"),
        ("smooth-step&delta=-3", "delta"),
        ("smooth-step&tension=-1", "tension"),
        ("formula&singularities=1,2,3", "singularities"),
    ],
)
def test_refusals_name_the_parameter(query, key):
    with pytest.raises(InputError) as caught:
        solve(f"geometry={query}")
    assert list(caught.value.problems) == [key]
    assert str(caught.value).startswith(f"{key} = ")
