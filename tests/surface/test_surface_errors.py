"""The stated errors, against much finer and larger solves; and symmetries."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from surfaces import NEAR, PAGE, body, finer, solved, source, sphere

from stokesweb.solvers.free_surface.steady import Window

slow = pytest.mark.slow
X, Y = np.linspace(-4, 6, 21), np.linspace(-3, 3, 7)


def over(window, count=401):
    return np.linspace(window.left, window.right, count), np.linspace(window.low, window.high, 49)


@slow
@pytest.mark.parametrize(
    ("shape", "epsilon", "window"),
    [
        (source(-1.2), 0.25, PAGE),
        (source(-2.5), 0.1, NEAR),
        (source(0.4), 0.5, NEAR),
        (sphere(0.3), 1, NEAR),
        (body((0, 0, 1, -0.6), (1, 1, 2.5, 4)), 0.3, NEAR),
    ],
)
def test_the_errors_are_honest_and_within_the_aims(shape, epsilon, window):
    surface = solved(shape, epsilon, window)
    truth = finer(surface, bands=2, boxes=1, reach=3)
    error = abs(surface.eta_grid(*over(window)) - truth.eta_grid(*over(window))).max()
    assert surface.error / 20 < error < surface.error < 1e-5
    assert abs(surface.drag - truth.solution.drag) < surface.drag_error < 5e-3 * surface.drag
    assert not surface.warnings


@slow
@pytest.mark.parametrize(("delta", "height"), [(-1.2, 1e-8), (-1e-4, 3e-15)])
def test_very_low_waves_are_right_to_a_hundredth_of_their_height(delta, height):
    surface = solved(source(delta), 0.04, NEAR)
    truth = finer(surface, bands=1, boxes=1, reach=2)
    x, y = np.linspace(2, 8, 600), np.linspace(0, 2, 9)
    waves = truth.waves_grid(x, y)
    assert height / 2 < abs(waves).max() < 2 * height
    assert abs(surface.waves_grid(x, y) - waves).max() < 0.01 * abs(waves).max()
    assert abs(surface.drag - truth.solution.drag) < surface.drag_error < 5e-3 * surface.drag


@slow
def test_the_error_is_honest_beyond_the_box():
    window = Window(50, 75, 0, 25)
    surface = solved(source(-0.6), 0.3, window)
    truth = finer(surface, bands=0, boxes=0, reach=35)
    error = abs(surface.eta_grid(*over(window)) - truth.eta_grid(*over(window))).max()
    assert surface.error / 10 < error < surface.error
    assert "carried on by linear theory" in surface.warnings[0]


@slow
@pytest.mark.parametrize("point", [(5, 1), (-60, 3), (2, 70), (20, -6)])
def test_a_value_does_not_depend_on_the_window(point):
    x, y = point
    alone = solved(source(-1.2), 0.25, Window(x, x, y, y))
    wide = solved(source(-1.2), 0.25, Window(-60, 24, -70, 70))
    assert abs(alone.eta_at(x, y) - wide.eta_at(x, y)) < alone.error < 1e-5


@pytest.mark.slow
def test_points_and_grids_agree():
    surface = solved(source(-1.2), 0.25, PAGE)
    grid = surface.eta_grid(X, Y)
    assert grid.shape == (Y.size, X.size)
    np.testing.assert_allclose(surface.eta_at(X, Y[:, None]), grid, rtol=0, atol=1e-9)
    assert surface.eta_at(1, 0).shape == ()
    assert surface.eta_at([], []).shape == (0,)
    assert surface.eta_grid([], Y).shape == surface.waves_grid([], Y).shape == (Y.size, 0)


def test_crest_and_steepness_are_those_of_the_surface():
    surface = solved(source(-1.2), 0.25, PAGE)
    x, y = np.arange(-1, 4, 0.004), np.arange(0, 1.5, 0.004)
    eta = surface.eta_grid(x, y)
    assert surface.crest == pytest.approx(2 * eta.max() / 0.25, rel=1e-3)
    assert surface.steepness == pytest.approx(np.hypot(*np.gradient(eta, 0.004)).max(), rel=1e-3)


@pytest.mark.slow
def test_a_body_that_is_nearly_its_own_mirror_image_gives_the_same_surface():
    twin = solved(body((0, -1, 1, -0.5), (0, 1, 1, -0.5)), 0.3, None)
    near = solved(body((0, -1, 1, -0.5), (1e-9, 1, 1, -0.5)), 0.3, None)
    assert twin.solution.layout.grid.even
    assert not near.solution.layout.grid.even
    np.testing.assert_allclose(near.eta_grid(X, Y), twin.eta_grid(X, Y), rtol=0, atol=1e-7)
    np.testing.assert_allclose(near.waves_grid(X, Y), twin.waves_grid(X, Y), rtol=0, atol=1e-7)
    assert near.drag == pytest.approx(twin.drag, rel=1e-6)


places = st.floats(-1.5, 1.5)
rows = st.tuples(places, places, st.floats(1, 2), st.floats(-0.5, 0.5))


@slow
@settings(max_examples=3)
@given(rows, st.floats(0.15, 0.6), st.floats(-30, 30), st.floats(-30, 30))
def test_a_mirrored_and_shifted_body_has_a_mirrored_and_shifted_surface(row, epsilon, dx, dy):
    table = (0.3, 0.4, 1, -0.6), row
    first = solved(body(*table), epsilon, None)
    moved = solved(body(*((x + dx, dy - y, *rest) for x, y, *rest in table)), epsilon, None)
    assert abs(moved.eta_grid(X + dx, dy - Y) - first.eta_grid(X, Y)).max() < first.error / 10
    assert moved.drag == pytest.approx(first.drag, abs=first.drag_error / 10)
    assert 0 < first.crest < 1
