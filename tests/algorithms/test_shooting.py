"""Shooting, against SciPy on the dissertation's own equations and against the converged curves."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar

from stokesweb import cases
from stokesweb.cases import parse
from stokesweb.solvers.rays.ends import End

SHOOTING = "method=shooting"
WINGS = f"{SHOOTING}&nu=0&branch_y=2&branch=2&re_s=-0.8,0.8&im_s=0.8,3&target=100"
H, M = 0.5, -0.3 / (2 * np.pi)


def gradient_and_hessian(place, R):
    gradient = np.array([1, 0]) - M * place / R**3
    return gradient, M * (3 * np.outer(place, place) / R**5 - np.eye(2) / R**3)


def charpit(_, state, phase):
    place, p, R = state[:2], state[2:4], state[4]
    gradient, hessian = gradient_and_hessian(place, R)
    cube = 4 * (p @ gradient) ** 3
    move = 2 * p + cube * gradient
    return np.array([*move, *(-cube * hessian @ p), place @ move / R]) * phase / (-2 * p @ p)


def landing(hit, branch_y, branch, nu, theta, rho=0.015):
    x = hit.s + rho * np.exp(1j * nu)
    y = (3 - 2 * branch_y) * 1j * np.sqrt(hit.s**2 + H**2) + rho * np.exp(1j * theta)
    R, slope = np.sqrt(x * x + y * y + H * H), -x / y
    (u, v), _ = gradient_and_hessian(np.array([x, y]), R)
    p = (3 - 2 * branch) * 1j * slope * np.sqrt(1 + slope**2) / (u * slope - v) ** 2
    phase = 1 if hit.kind == "stokes" else 1j
    first = [x, y, p, -p / slope, R]
    ray = solve_ivp(charpit, (0, hit.chi), first, "DOP853", args=(phase,), rtol=1e-11, atol=1e-14)
    return ray.y[:, -1]


def places(hits):
    return np.array([(hit.x, hit.y, hit.chi) for hit in hits])


def assert_same_points(ours, theirs, tolerance):
    gaps = abs(ours[:, None] - theirs).max(axis=2)
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < tolerance


@pytest.mark.slow
def test_the_defaults_find_the_wings_the_wedge_and_the_spikes_in_four_cases(solved):
    hits = solved(SHOOTING).hits
    assert sum(hit.family == "wings" for hit in hits) >= 50
    assert {"wedge", "spikes"} <= {hit.family for hit in hits}
    assert {hit.label for hit in hits} == set("ABCD")
    assert max(hit.residual for hit in hits) < 1e-8


@pytest.mark.slow
@pytest.mark.parametrize(
    "query", [SHOOTING, f"{SHOOTING}&lines=anti-stokes&nu=pi/3&theta=1&refinements=1"]
)
def test_scipy_lands_each_ray_on_the_same_real_point(solved, query):
    result = solved(query)
    starts = result.tables["starts"].columns
    assert len(result.hits) > 20
    for row in range(0, len(result.hits), len(result.hits) // 20):
        hit = result.hits[row]
        choices = [starts[name][row] for name in ("branch_y", "branch", "nu", "theta")]
        x, y, _, _, R = landing(hit, *choices)
        assert abs(x - hit.x) + abs(y - hit.y) < 1e-6
        assert R.real > 0


def test_cases_are_named_by_nu_and_the_signs(solved):
    result = solved(SHOOTING)
    starts = result.tables["starts"].columns
    labels = [hit.label for hit in result.hits]
    found = set(zip(labels, starts["nu"], starts["branch"] == starts["branch_y"], strict=True))
    assert found == {("A", np.pi, False), ("B", np.pi, True), ("C", 0, False), ("D", 0, True)}


@pytest.mark.slow
@pytest.mark.parametrize(("rho", "low", "high"), [(0.015, 1e-3, 4e-3), (0.0015, 5e-6, 4e-5)])
def test_the_distance_from_the_wings_falls_with_rho(solved, rho, low, high):
    result = solved(f"{WINGS}&rho={rho}")
    assert {hit.family for hit in result.hits} == {"wings"}
    assert low < result.quantities["median distance"] < high


def test_distances_agree_with_a_spline_through_the_curve(solved):
    result = solved(f"{WINGS}&rho=0.015")
    wing = next(c for c in result.curves if c.family == "wings" and c.y.min() > 0)
    order = np.argsort(wing.y)
    spline = CubicSpline(wing.y[order], wing.x[order])
    hits = [hit for hit in result.hits if 0.5 < abs(hit.y) < 2.5]
    assert len(hits) > 10
    for hit in hits:
        best = minimize_scalar(
            lambda y, hit=hit: (spline(y) - hit.x) ** 2 + (y - abs(hit.y)) ** 2, (0.5, 2.5)
        )
        assert hit.distance == pytest.approx(best.fun**0.5, abs=2e-7)


@pytest.mark.parametrize("label", "ABCD")
def test_each_case_is_its_own_mirror_image(solved, label):
    points = places(hit for hit in solved(SHOOTING).hits if hit.label == label)
    assert_same_points(points * [1, -1, 1], points, 1e-6)


@pytest.mark.slow
def test_case_d_holds_only_the_wings_and_one_pair_of_branches_gives_both(solved):
    assert {hit.family for hit in solved(SHOOTING).hits if hit.label == "D"} == {"wings"}
    hits = solved(f"{SHOOTING}&nu=0&branch_y=2&branch=2&target=100").hits
    assert {(hit.family, hit.y > 0) for hit in hits} == {("wings", False), ("wings", True)}


@pytest.mark.slow
def test_a_deeper_sink_mirrors_and_scales_the_source(solved):
    """No node lies on Re s = 0, where the principal root of y₀ breaks the symmetry."""
    source = solved(WINGS.replace("-0.8,0.8", "-0.7,0.8"))
    mirror = "h=50&delta=3000&nu=pi&re_s=-80,70&im_s=80,300&target=100"
    sink = solved(f"{SHOOTING}&{mirror}&branch_y=1&branch=1")
    assert_same_points(places(source.hits) * [-1, 1, 1], places(sink.hits) / 100, 1e-6)


def test_refinement_adds_hits_until_there_are_enough():
    snapshots = list(cases.stream(parse(WINGS)))
    counts = [len(snapshot.result.hits) for snapshot in snapshots]
    levels = snapshots[-1].result.tables["starts"].columns["refinement"]
    assert counts == sorted(counts)
    assert len(set(counts)) > 3
    assert np.sum(levels < levels.max()) < 100 <= len(levels)


@pytest.mark.slow
def test_every_shot_is_accounted_for(solved):
    result = solved(f"{SHOOTING}&nodes=9&refinements=0")
    fates = result.tables["shots"].columns
    assert sum(fates.values()) == 16 * 9**2
    assert fates["lands"] == len(result.hits)


@pytest.mark.slow
def test_bounds_stop_rays(solved):
    result = solved(f"{WINGS}&reach=0.5")
    assert not result.hits
    assert "No ray landed" in result.warnings[0]
    tight, loose = (solved(f"{WINGS}&refinements=0&bound={bound}") for bound in (1, 1000))
    stopped = End.STAGNATION.message
    assert tight.tables["shots"].columns[stopped] > loose.tables["shots"].columns[stopped]


@pytest.mark.slow
def test_a_start_too_far_from_a_weak_source_is_warned_of(solved):
    assert not solved(SHOOTING).warnings
    assert "rho = 0.015 is above" in solved(f"{WINGS}&delta=-0.003&refinements=0").warnings[0]
