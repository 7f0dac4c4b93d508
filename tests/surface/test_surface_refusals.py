"""Where there is no surface, or a surface that misses its aims."""

import math

import numpy as np
import pytest
from surfaces import NEAR, body, solved, source

from stokesweb.errors import InputError
from stokesweb.solvers.free_surface import iteration
from stokesweb.solvers.free_surface.steady import SurfaceObstacle, Window, solve_surface


@pytest.mark.slow
def test_continuation_ends_at_the_same_source_however_strong_the_body():
    ends = [(delta, solve_surface(source(delta), 0.25, NEAR)) for delta in (-6, -16)]
    for delta, end in ends:
        assert end.reason is SurfaceObstacle.NOT_FOUND
        assert -2.9 < delta * end.strength < -2.4
        assert 0.3 < end.steepness < 0.58
        assert f"{100 * end.strength:.3g}%" in end.message


@pytest.mark.slow
def test_continuation_finds_a_steep_surface():
    surface = solved(source(-2.6), 0.25, None)
    assert surface.crest == pytest.approx(0.67, abs=0.02)
    assert surface.body_drag == pytest.approx(surface.drag, rel=5e-3)


@pytest.mark.parametrize(
    ("shape", "epsilon", "reason", "advice"),
    [
        (source(-1), 0.02, SurfaceObstacle.TOO_SLOW, "Raise epsilon"),
        (source(-1), 100, SurfaceObstacle.TOO_LARGE, "Lower epsilon"),
        (source(-1, tension=0.25), 0.25, SurfaceObstacle.TENSION, "Lower tension"),
        (body((-30, -30, 1, -1), (30, 30, 1, 1)), 0.05, SurfaceObstacle.TOO_LARGE, "closer"),
        (body((0, 0, 1, -1), (0, 0, 1000, 1)), 0.25, SurfaceObstacle.TOO_LARGE, "depth"),
    ],
)
def test_hopeless_cases_are_not_started(shape, epsilon, reason, advice, monkeypatch):
    monkeypatch.delattr(iteration, "SurfaceConditions")
    refusal = solve_surface(shape, epsilon, NEAR)
    assert (refusal.reason, refusal.strength) == (reason, 0)
    assert advice in refusal.message


@pytest.mark.slow
def test_ripples_that_cannot_be_followed_are_blamed_on_tension():
    refusal = solve_surface(source(2, tension=0.12), 0.25)
    assert refusal.reason is SurfaceObstacle.TENSION
    assert 0 < refusal.strength < 1


def test_a_surface_that_no_other_grid_confirms_is_refused(monkeypatch):
    monkeypatch.setattr(iteration, "_LEAST_PASSES", 10**9)
    refusal = solve_surface(source(-1), 0.25)
    assert (refusal.reason, refusal.strength) == (SurfaceObstacle.NOT_CONVERGED, 1)


def test_work_is_capped(monkeypatch):
    monkeypatch.setattr(iteration, "_BUDGET", 1.5e7)
    assert solve_surface(source(-6), 0.25).reason is SurfaceObstacle.TOO_LARGE


def test_a_missed_aim_is_reported(monkeypatch):
    monkeypatch.setattr(iteration, "_BUDGET", 2.5e7)
    surface = solve_surface(source(1.2), 0.25, NEAR)
    assert surface.error > 1e-5
    assert "short of the 1e-05 aimed for" in surface.warnings[0]


def test_ripples_that_are_left_out_are_reported():
    assert "capillary waves" in solved(source(-0.9, tension=0.1), 0.25, None).warnings[0]


@pytest.mark.parametrize(
    ("shape", "epsilon", "window"),
    [
        (source(-1), 0, None),
        (source(-1), math.nan, None),
        (source(-1, tension=-0.1), 0.25, None),
        (source(0), 0.25, None),
        (source(-1), 0.25, Window(0, math.nan, 0, 0)),
        (source(-1), 0.25, Window(0, 0, 0, 300)),
    ],
)
def test_bad_input_raises(shape, epsilon, window):
    with pytest.raises(InputError):
        solve_surface(shape, epsilon, window)


def test_points_out_of_reach_raise():
    with pytest.raises(InputError):
        solved(source(1.2), 0.25, None).eta_at([0, np.inf], 0)
